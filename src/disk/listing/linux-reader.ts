// Reads with `getdents64` and `statx`. A folder is opened once and each entry is looked up from its
// descriptor, by the address of its name in the buffer that the kernel has just filled.
import fs from 'node:fs';
import { lazy } from '../../values/collections';
import {
  AT_EMPTY_PATH,
  AT_FDCWD,
  AT_NO_AUTOMOUNT,
  AT_SYMLINK_NOFOLLOW,
  type Attempt,
  type Block,
  O_CLOEXEC,
  type SystemCall,
  type SystemCalls,
  withSystemCalls,
  writePath,
} from '../system-calls';
import type { FolderReader } from './folder-reader';
import { NodeReader } from './node-reader';
import * as row from './stat-row';

const { O_RDONLY, O_DIRECTORY, O_NOFOLLOW } = fs.constants;
const OPEN_FLAGS = O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC;
const STAT_FLAGS = AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT;
/** STATX_BASIC_STATS and STATX_BTIME. */
const STAT_MASK = 0xfff;

const ENTRIES_BYTES = 64 * 1024;
/** Byte offsets in `struct linux_dirent64`. */
const NEXT_POSITION_OFFSET = 8;
const RECORD_LENGTH_OFFSET = 16;
const NAME_OFFSET = 19;
const DOT = 0x2e;
/** The two halves of the largest position, which ext4 gives as the one after the last entry. */
const END_POSITION = { low: 0xffffffff, high: 0x7fffffff } as const;

const STATX_BYTES = 256;
/** Offsets in `struct statx`, in 32-bit words. */
const STATX = {
  links: 4,
  uid: 5,
  gid: 6,
  mode: 7,
  inode: 8,
  size: 10,
  blocks: 12,
  accessed: 16,
  created: 20,
  changed: 24,
  modified: 28,
  deviceMajor: 34,
  deviceMinor: 35,
} as const;

/** With the same arithmetic as Node, so that both readers round alike. */
function millisecondsAt(words: Uint32Array, at: number): number {
  const seconds = (words[at + 1] | 0) * row.TWO_TO_32 + words[at];
  return seconds * 1000 + words[at + 2] / 1e6;
}

/** The C library's `makedev`. */
function deviceNumber(major: number, minor: number): number {
  const low = (minor & 0xff) + (major & 0xfff) * 2 ** 8;
  return low + (minor >>> 8) * 2 ** 20 + (major >>> 12) * 2 ** 44;
}

class LinuxReader implements FolderReader {
  readonly nameBytes: Buffer;
  nameStart = 0;
  nameEnd = 0;
  private readonly openat: SystemCall;
  private readonly closeFd: SystemCall;
  private readonly getdents64: SystemCall;
  private readonly statx: SystemCall;
  private readonly path: Block;
  private readonly entries: Block;
  private readonly entryWords: Uint32Array;
  private readonly emptyPath: number;
  private readonly result: Block;
  private readonly resultWords: Uint32Array;
  private folder = '';
  private fd = -1;
  private record = 0;
  private nextRecord = 0;
  private recordsEnd = 0;

  constructor(private readonly calls: SystemCalls) {
    this.openat = calls.bind('openat');
    this.closeFd = calls.bind('close');
    this.getdents64 = calls.bind('getdents64');
    this.statx = calls.bind('statx');
    this.path = calls.allocatePath();
    this.entries = calls.allocate(ENTRIES_BYTES);
    this.entryWords = new Uint32Array(this.entries.bytes.buffer);
    this.emptyPath = writePath(calls.allocatePath(), '');
    this.result = calls.allocate(STATX_BYTES);
    this.resultWords = new Uint32Array(this.result.bytes.buffer);
    this.nameBytes = this.entries.bytes;
  }

  statPath(path: string, rows: Float64Array, at: number): void {
    const address = writePath(this.path, path);
    if (this.statx(AT_FDCWD, address, STAT_FLAGS, STAT_MASK, this.result.address) < 0) {
      throw this.calls.lastError('lstat', path);
    }
    this.copyResult(rows, at);
  }

  /** Opens the folder first, so that the kernel walks its path only once. */
  statToOpen(path: string, rows: Float64Array, at: number): void {
    if (!this.tryOpen(path)) {
      this.statPath(path, rows, at);
      return;
    }
    if (this.statx(this.fd, this.emptyPath, AT_EMPTY_PATH, STAT_MASK, this.result.address) < 0) {
      throw this.calls.lastError('lstat', path);
    }
    this.copyResult(rows, at);
  }

  open(folder: string): void {
    if (this.fd < 0 && !this.tryOpen(folder)) {
      throw this.calls.lastError('scandir', folder);
    }
  }

  private tryOpen(folder: string): boolean {
    this.folder = folder;
    this.nextRecord = 0;
    this.recordsEnd = 0;
    this.fd = this.openat(AT_FDCWD, writePath(this.path, folder), OPEN_FLAGS);
    return this.fd >= 0;
  }

  next(): boolean {
    const bytes = this.nameBytes;
    while (this.nextRecord < this.recordsEnd || this.readMore()) {
      const record = this.nextRecord;
      this.record = record;
      this.nextRecord +=
        bytes[record + RECORD_LENGTH_OFFSET] | (bytes[record + RECORD_LENGTH_OFFSET + 1] << 8);
      const start = record + NAME_OFFSET;
      let end = start;
      while (bytes[end] !== 0) {
        end++;
      }
      const isDotOrDotDot = end - start <= 2 && bytes[start] === DOT && bytes[end - 1] === DOT;
      if (!isDotOrDotDot) {
        this.nameStart = start;
        this.nameEnd = end;
        return true;
      }
    }
    return false;
  }

  /** Where the file system marks its last entry, that saves the call that would return nothing. */
  private isAfterLastEntry(): boolean {
    const at = (this.record + NEXT_POSITION_OFFSET) >> 2;
    const words = this.entryWords;
    return words[at] === END_POSITION.low && words[at + 1] === END_POSITION.high;
  }

  private readMore(): boolean {
    if (this.recordsEnd > 0 && this.isAfterLastEntry()) {
      return false;
    }
    const length = this.getdents64(this.fd, this.entries.address, ENTRIES_BYTES);
    if (length < 0) {
      throw this.calls.lastError('scandir', this.folder);
    }
    this.nextRecord = 0;
    this.recordsEnd = length;
    return length > 0;
  }

  statEntry(rows: Float64Array, at: number): void {
    const name = this.entries.address + this.nameStart;
    if (this.statx(this.fd, name, STAT_FLAGS, STAT_MASK, this.result.address) < 0) {
      throw this.calls.lastError('lstat', this.folder);
    }
    this.copyResult(rows, at);
  }

  private copyResult(rows: Float64Array, at: number): void {
    const words = this.resultWords;
    rows[at + row.MODE] = words[STATX.mode] & 0xffff;
    rows[at + row.SIZE] = words[STATX.size + 1] * row.TWO_TO_32 + words[STATX.size];
    rows[at + row.BLOCKS] = words[STATX.blocks + 1] * row.TWO_TO_32 + words[STATX.blocks];
    rows[at + row.MODIFIED] = millisecondsAt(words, STATX.modified);
    rows[at + row.CREATED] = millisecondsAt(words, STATX.created);
    rows[at + row.ACCESSED] = millisecondsAt(words, STATX.accessed);
    rows[at + row.CHANGED] = millisecondsAt(words, STATX.changed);
    rows[at + row.UID] = words[STATX.uid];
    rows[at + row.GID] = words[STATX.gid];
    rows[at + row.INODE_LOW] = words[STATX.inode];
    rows[at + row.INODE_HIGH] = words[STATX.inode + 1];
    rows[at + row.LINKS] = words[STATX.links];
    rows[at + row.DEVICE] = deviceNumber(words[STATX.deviceMajor], words[STATX.deviceMinor]);
  }

  close(): void {
    if (this.fd >= 0) {
      this.closeFd(this.fd);
      this.fd = -1;
    }
  }
}

/** Columns that nothing changes between two looks at Node's own program file. */
const PROBED = [
  row.MODE,
  row.SIZE,
  row.MODIFIED,
  row.CREATED,
  row.UID,
  row.INODE_LOW,
  row.INODE_HIGH,
  row.DEVICE,
];

/** A sandbox may refuse the calls, and on a big-endian machine the offsets above would be wrong. */
function probe(reader: FolderReader): FolderReader {
  const ours = new Float64Array(row.ROW_LENGTH);
  const nodes = new Float64Array(row.ROW_LENGTH);
  reader.statPath(process.execPath, ours, 0);
  new NodeReader().statPath(process.execPath, nodes, 0);
  if (PROBED.some((column) => ours[column] !== nodes[column])) {
    throw new Error('statx and lstat disagree');
  }
  try {
    reader.statToOpen('/', ours, 0);
    reader.open('/');
    if (!reader.next()) {
      throw new Error('getdents64 lists nothing');
    }
  } finally {
    reader.close();
  }
  return reader;
}

/** One for each thread. */
export const linuxReader = lazy(
  (): Attempt<FolderReader> => withSystemCalls((calls) => probe(new LinuxReader(calls))),
);
