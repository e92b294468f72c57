import fs from 'node:fs';
import type { Readable } from 'node:stream';
import type { Catalog } from '../../catalog/catalog';
import type { ImportResult, ImportWriter } from '../../catalog/writer';
import { lstatIfExists, openFile } from '../../disk/files';
import { refuseLiveFile } from '../../disk/live-files';
import { resolveFully } from '../../disk/resolve';
import type { NamedMetadata, Omission } from '../../values/entry';
import { GlsError } from '../../values/errors';
import { Hash } from '../../values/hash';
import { refuseImported } from '../../values/imported';
import {
  FILE_BITS,
  FOLDER_BITS,
  isFolder,
  PERMISSIONS_UNKNOWN,
  TYPE_BITS,
} from '../../values/modes';
import { childOf, type Path, resolveLexically } from '../../values/paths';
import { type TaskContext, yieldToEventLoop } from '../../values/task';
import { plainBytes } from './export-input';
import type { NcduItem } from './ncdu-item';
import { NcduReader, type NcduVisitor } from './ncdu-reader';

interface OpenFolder {
  readonly path: Path;
  readonly item: NcduItem;
  readonly device: string;
  readonly names: Set<string>;
  /** The sum of its entries' space, as the export gives it. */
  childDisk: number;
}

function omissionOf(name: string, { unreadable, excluded }: NcduItem): Omission {
  if (unreadable) {
    return { name, kind: 'unreadable', reason: 'the scan could not read it' };
  }
  const kind = excluded === 'pattern' ? 'excluded' : 'skipped';
  return { name, kind, reason: 'by the scan that was imported' };
}

/** Without a mode, an export tells only whether an entry is a regular file. */
function fileTypeBitsOf({ mode, notRegular }: NcduItem): number {
  const given = (mode ?? 0) & TYPE_BITS;
  if (given !== 0) {
    return given;
  }
  return notRegular ? 0 : FILE_BITS;
}

/** Turns the items of an export into the entries and omissions that a scan would have given. */
class NcduTranslator implements NcduVisitor {
  entries = 0;
  private time = Date.now();
  private readonly open: OpenFolder[] = [];

  constructor(
    private readonly writer: ImportWriter,
    private readonly host: string,
  ) {}

  begin(time: number | null): void {
    this.time = Math.min(time ?? Infinity, this.time);
  }

  enter(item: NcduItem): void {
    const above = this.open.at(-1);
    const name = above
      ? this.register(above, item)
      : resolveLexically(`${this.host}:/` as Path, item.name.replace(/^\/+/, ''));
    const device = item.device ?? above?.device ?? '';
    const own = {
      ...this.metadataOf(item, name, device, true),
      disk: item.cumulative ? 0 : item.disk,
    };
    if (above) {
      this.writer.enter(own);
    } else {
      this.writer.enterRoot(own, this.time);
    }
    if (item.unreadable) {
      this.writer.omit(omissionOf('', item));
    }
    const path = above ? childOf(above.path, name) : (name as Path);
    this.open.push({ path, item, device, names: new Set(), childDisk: 0 });
  }

  file(item: NcduItem): void {
    const folder = this.open[this.open.length - 1];
    if (item.excluded || item.unreadable) {
      this.writer.omit(omissionOf(this.register(folder, item), item));
    } else if (item.mode !== null && isFolder(item.mode)) {
      this.enter(item);
      this.leave();
    } else {
      const name = this.register(folder, item);
      this.writer.add(this.metadataOf(item, name, item.device ?? folder.device, false));
    }
  }

  leave(): void {
    const { item, childDisk } = this.open.pop() as OpenFolder;
    this.writer.leave(item.cumulative ? Math.max(0, item.disk - childDisk) : undefined);
  }

  /** Counts the item in its folder, and returns the name that it gets there. */
  private register(folder: OpenFolder, item: NcduItem): string {
    let { name } = item;
    // gdu writes every byte that is not UTF-8 as U+FFFD, so distinct names can come out alike.
    if (name.includes('\ufffd') && folder.names.has(name)) {
      name = `${name} (${folder.names.size + 1})`;
    }
    if (folder.names.has(name)) {
      throw new GlsError('format', `"${name}" stands twice in ${folder.path}`);
    }
    folder.names.add(name);
    folder.childDisk += item.disk;
    this.entries++;
    return name;
  }

  private metadataOf(
    item: NcduItem,
    name: string,
    device: string,
    asFolder: boolean,
  ): NamedMetadata {
    const { mode, mtime, uid, gid, inode, disk } = item;
    const typeBits = asFolder ? FOLDER_BITS : fileTypeBitsOf(item);
    const links = asFolder ? 1 : item.links;
    return {
      name,
      mode: typeBits | (mode === null ? PERMISSIONS_UNKNOWN : mode & 0o7777),
      size: asFolder ? 0 : item.size,
      disk,
      mtime,
      created: null,
      accessed: null,
      uid,
      gid,
      inode,
      links,
      device: links > 1 ? this.deviceNumberOf(device) : null,
    };
  }

  /** Negative, so that no file of this machine is taken for a hard link to an imported one. */
  private deviceNumberOf(device: string): number {
    const hash = new Hash().text(this.host).text(device).value;
    return -1 - Math.floor(hash / 2);
  }
}

/** `spelling` is what gets opened, so that a pipe that a shell passes as /dev/fd/63 can be read. */
export function openExportFile(path: Path, spelling: string): Readable {
  refuseImported(path);
  const target = resolveFully(path, path);
  const stats = lstatIfExists(target);
  if (stats) {
    refuseLiveFile(target, stats);
  }
  return fs.createReadStream('', { fd: openFile(spelling, 'r') });
}

/** One transaction: an export with any fault leaves the catalog as it was. */
export function importNcdu(
  catalog: Catalog,
  host: string,
  input: AsyncIterable<Buffer>,
  task: TaskContext,
): Promise<ImportResult> {
  if (!/^\w[\w.@-]{0,99}$/.test(host)) {
    throw new GlsError(
      'usage',
      `"${host}" cannot name an import`,
      'Use up to 100 letters, digits, dots, dashes and underscores.',
    );
  }
  const feed = async (writer: ImportWriter): Promise<void> => {
    const translator = new NcduTranslator(writer, host);
    const reader = new NcduReader(translator);
    for await (const bytes of plainBytes(input)) {
      reader.feed(bytes);
      task.onProgress?.({ action: 'Importing', entries: translator.entries });
      await yieldToEventLoop(task.signal);
    }
    reader.end();
  };
  return catalog.import(host, feed, task);
}
