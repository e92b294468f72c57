import { encodeBytes } from '../../values/bytes';
import { type Inode, inodeOf } from '../../values/entry';
import { GlsError } from '../../values/errors';
import { JsonCursor, NEEDS_MORE, type Scalar } from './json-cursor';

const MAX_DEPTH = 4096;
export const MAX_NAME_BYTES = 1024;
const MAX_ROOT_BYTES = 32_768;
const MAX_ITEM_BYTES = 1 << 20;

/** One entry of an export, checked. */
export interface NcduItem {
  readonly name: string;
  readonly size: number;
  readonly disk: number;
  readonly device: string | undefined;
  readonly inode: Inode;
  /** 1 unless it is a hard link. */
  readonly links: number;
  readonly mode: number | null;
  readonly uid: number | null;
  readonly gid: number | null;
  readonly mtime: number | null;
  readonly notRegular: boolean;
  readonly unreadable: boolean;
  readonly excluded: string | undefined;
  /** Newer gdu gives a folder the sizes of all that is in it. */
  readonly cumulative: boolean;
}

export interface NcduVisitor {
  /** When the scan was made, if the export says. */
  begin(time: number | null): void;
  enter(folder: NcduItem): void;
  file(file: NcduItem): void;
  leave(): void;
}

/**
 * A push parser for ncdu's JSON export, which holds one entry at a time. Where the bytes end inside
 * a piece, it goes back to the piece's start and waits for more. Every fault is a `format` error.
 */
export class NcduReader {
  private readonly cursor = new JsonCursor();
  private stage: 'header' | 'tree' | 'trailer' | 'done' = 'header';
  private depth = 0;

  constructor(private readonly visitor: NcduVisitor) {}

  feed(chunk: Buffer): void {
    const { cursor } = this;
    cursor.append(chunk);
    for (let start = cursor.at; ; start = cursor.at) {
      try {
        this.readPiece();
      } catch (error) {
        if (error !== NEEDS_MORE) {
          throw error;
        }
        cursor.at = start;
        if (cursor.unread > MAX_ITEM_BYTES) {
          throw cursor.fault('one entry is longer than the limit of 1 MiB');
        }
        return;
      }
    }
  }

  end(): void {
    if (this.stage === 'done') {
      return;
    }
    throw new GlsError(
      'format',
      this.stage === 'header' && this.cursor.unread === 0
        ? 'it is empty'
        : 'it is truncated: it ends before the export does',
    );
  }

  /**
   * Reads one whole piece before telling the visitor, so that a piece that is cut off can be read
   * again.
   */
  private readPiece(): void {
    const { cursor } = this;
    if (this.stage === 'header') {
      this.readHeader();
    } else if (this.stage === 'done') {
      throw cursor.fault(`there is more after the end of the export: ${cursor.peek()}`);
    } else if (this.stage === 'trailer') {
      if (cursor.take(',]') === ']') {
        this.stage = 'done';
      } else {
        cursor.value();
      }
    } else {
      this.readTreePiece();
    }
  }

  private readTreePiece(): void {
    const { cursor, visitor } = this;
    if (cursor.take(this.depth === 0 ? ',' : ',]') === ']') {
      visitor.leave();
      this.depth--;
      if (this.depth === 0) {
        this.stage = 'trailer';
      }
    } else if (this.depth > 0 && cursor.peek() === '{') {
      visitor.file(this.readItem());
    } else {
      cursor.take('[');
      if (this.depth >= MAX_DEPTH) {
        throw cursor.fault(`folders nest deeper than the limit of ${MAX_DEPTH} levels`);
      }
      visitor.enter(this.readItem());
      this.depth++;
    }
  }

  private readHeader(): void {
    const { cursor } = this;
    if (cursor.peek() !== '[') {
      throw new GlsError(
        'format',
        "it is not in ncdu's JSON format",
        'Make it with `ncdu -o FILE` or `gdu -o FILE`; of compressed forms, only gzip is read.',
      );
    }
    cursor.take('[');
    if (cursor.value() !== 1) {
      throw cursor.fault("it is not version 1 of ncdu's format");
    }
    cursor.take(',');
    cursor.value();
    cursor.take(',');
    const time = cursor.object().get('timestamp');
    this.stage = 'tree';
    this.visitor.begin(
      typeof time === 'number' && time > 0 && time < 1e11 ? Math.floor(time * 1000) : null,
    );
  }

  private checkedName(name: Scalar | undefined): string {
    const { cursor } = this;
    if (typeof name !== 'string' || name === '') {
      throw cursor.fault('an entry has no name');
    }
    const maxBytes = this.depth === 0 ? MAX_ROOT_BYTES : MAX_NAME_BYTES;
    if (name.length * 3 > maxBytes && encodeBytes(name).length > maxBytes) {
      throw cursor.fault(`a name is longer than the limit of ${maxBytes} bytes`);
    }
    if (
      name.includes('\0') ||
      (this.depth > 0 && (name.includes('/') || name === '.' || name === '..'))
    ) {
      throw cursor.fault(`"${name}" cannot be the name of an entry in a folder`);
    }
    return name;
  }

  private readItem(): NcduItem {
    const fields = this.cursor.object();
    const whole = (key: string): number | bigint | undefined => {
      const value = fields.get(key) ?? undefined;
      if (
        value === undefined ||
        (typeof value === 'bigint' && value < 2n ** 64n) ||
        (Number.isSafeInteger(value) && (value as number) >= 0)
      ) {
        return value as number;
      }
      throw this.cursor.fault(`"${key}" is not a whole number from 0 up`);
    };
    const count = (key: string): number | null =>
      fields.has(key) ? Number(whole(key) ?? 0) : null;
    const inode = whole('ino') ?? 0;
    const mtime = fields.get('mtime');
    const excluded = fields.get('excluded');
    // ncdu writes a time before 1970 as a huge unsigned number.
    const seconds = typeof mtime === 'bigint' ? Number(BigInt.asIntN(64, mtime)) : mtime;
    const linked = fields.has('ino') && (fields.get('hlnkc') === true || (count('nlink') ?? 1) > 1);
    return {
      name: this.checkedName(fields.get('name')),
      size: count('asize') ?? 0,
      disk: count('dsize') ?? 0,
      device: whole('dev')?.toString(),
      inode: typeof inode === 'bigint' ? inodeOf(inode) : inode,
      links: linked ? Math.max(2, count('nlink') ?? 2) : 1,
      mode: count('mode'),
      uid: count('uid'),
      gid: count('gid'),
      mtime:
        typeof seconds === 'number' && Number.isFinite(seconds * 1000)
          ? Math.floor(seconds * 1000)
          : null,
      notRegular: fields.get('notreg') === true,
      unreadable: fields.get('read_error') === true,
      excluded: excluded ? String(excluded) : undefined,
      cumulative: fields.has('items'),
    };
  }
}
