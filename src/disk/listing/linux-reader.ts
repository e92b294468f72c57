// Reads with `getdents64` and `statx`. A folder is opened once and each entry is looked up from its
// descriptor, by the address of its name in the buffer that the kernel has just filled.
//
// Entries are looked up a batch at a time, in a loop that does nothing else. Code runs slowly just
// after a system call, so the rest of the work is quicker when it is not spread between them.
import fs from 'node:fs';
import { lazy } from '../../values/collections';
import { codeOf } from '../../values/errors';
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
import type { FolderReader, OpenOptions } from './folder-reader';
import { NodeReader } from './node-reader';
import * as row from './stat-row';
import { copyStatx, isOnBlockDevice, STATX_BYTES } from './statx-result';

const { O_RDONLY, O_DIRECTORY, O_NOFOLLOW } = fs.constants;
const OPEN_FLAGS = O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC;
const STAT_FLAGS = AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT;
/** STATX_BASIC_STATS and STATX_BTIME. */
const STAT_MASK = 0xfff;

const MAX_BATCH = 64;
const ENTRIES_BYTES = 64 * 1024;
/** Byte offsets in `struct linux_dirent64`. */
const NEXT_POSITION_OFFSET = 8;
const RECORD_LENGTH_OFFSET = 16;
const TYPE_OFFSET = 18;
const NAME_OFFSET = 19;
const DT_DIR = 4;
const DOT = 0x2e;
/** The two halves of the largest position, which ext4 gives as the one after the last entry. */
const END_POSITION = { low: 0xffffffff, high: 0x7fffffff } as const;

function isDotOrDotDot(bytes: Buffer, name: number): boolean {
  const second = bytes[name + 1];
  return bytes[name] === DOT && (second === 0 || (second === DOT && bytes[name + 2] === 0));
}

/** Where the file system marks its last entry, that saves the call that would return nothing. */
function isMarkedAsLast(words: Uint32Array, record: number): boolean {
  const at = (record + NEXT_POSITION_OFFSET) >> 2;
  return words[at + 1] === END_POSITION.high && words[at] === END_POSITION.low;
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
  private nextRecord = 0;
  private recordsEnd = 0;
  private hasAllRecords = false;
  private maxBatch = MAX_BATCH;
  private stubsSubfolders = false;
  private batchLength = 0;
  /** The current entry's place in the batch. */
  private slot = 0;
  private readonly nameStarts = new Int32Array(MAX_BATCH);
  private isBatchLookedUp = false;
  /** By slot. */
  private failures: Map<number, Error> | undefined;

  constructor(private readonly calls: SystemCalls) {
    this.openat = calls.bind('openat');
    this.closeFd = calls.bind('close');
    this.getdents64 = calls.bind('getdents64');
    this.statx = calls.bind('statx');
    this.path = calls.allocatePath();
    this.entries = calls.allocate(ENTRIES_BYTES);
    this.entryWords = new Uint32Array(this.entries.bytes.buffer);
    this.emptyPath = writePath(calls.allocatePath(), '');
    this.result = calls.allocate(STATX_BYTES * MAX_BATCH);
    this.resultWords = new Uint32Array(this.result.bytes.buffer);
    this.nameBytes = this.entries.bytes;
  }

  statPath(path: string, rows: Float64Array, at: number): void {
    const address = writePath(this.path, path);
    if (this.statx(AT_FDCWD, address, STAT_FLAGS, STAT_MASK, this.result.address) < 0) {
      throw this.calls.lastError('lstat', path);
    }
    copyStatx(this.resultWords, 0, rows, at);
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
    copyStatx(this.resultWords, 0, rows, at);
  }

  open(folder: string, { mayLookAhead, mayStubSubfolders }: OpenOptions): void {
    // Elsewhere a subfolder may have turned into a snapshot, which only its own inode shows.
    this.stubsSubfolders = mayStubSubfolders && isOnBlockDevice(this.resultWords);
    this.maxBatch = mayLookAhead ? MAX_BATCH : 1;
    if (this.fd < 0 && !this.tryOpen(folder)) {
      throw this.calls.lastError('scandir', folder);
    }
  }

  private tryOpen(folder: string): boolean {
    this.folder = folder;
    this.nextRecord = 0;
    this.recordsEnd = 0;
    this.hasAllRecords = false;
    this.batchLength = 0;
    this.fd = this.openat(AT_FDCWD, writePath(this.path, folder), OPEN_FLAGS);
    return this.fd >= 0;
  }

  next(): boolean {
    this.slot++;
    while (this.slot >= this.batchLength) {
      if (this.nextRecord >= this.recordsEnd && !this.readRecords()) {
        return false;
      }
      this.startBatch();
    }
    const bytes = this.nameBytes;
    let end = this.nameStarts[this.slot];
    this.nameStart = end;
    while (bytes[end] !== 0) {
      end++;
    }
    this.nameEnd = end;
    return true;
  }

  private readRecords(): boolean {
    if (this.hasAllRecords) {
      return false;
    }
    const length = this.getdents64(this.fd, this.entries.address, ENTRIES_BYTES);
    if (length < 0) {
      const error = this.calls.lastError('scandir', this.folder);
      // A removed folder that is still mounted somewhere is empty, as the C library has it.
      if (codeOf(error) !== 'ENOENT') {
        throw error;
      }
      return false;
    }
    this.nextRecord = 0;
    this.recordsEnd = length;
    return length > 0;
  }

  private startBatch(): void {
    const bytes = this.nameBytes;
    let record = this.nextRecord;
    let length = 0;
    while (record < this.recordsEnd && length < this.maxBatch) {
      if (!isDotOrDotDot(bytes, record + NAME_OFFSET)) {
        this.nameStarts[length++] = record + NAME_OFFSET;
      }
      this.hasAllRecords = isMarkedAsLast(this.entryWords, record);
      const lengthAt = record + RECORD_LENGTH_OFFSET;
      record += bytes[lengthAt] | (bytes[lengthAt + 1] << 8);
    }
    this.nextRecord = record;
    this.batchLength = length;
    this.slot = 0;
    this.isBatchLookedUp = false;
    this.failures = undefined;
  }

  statEntry(rows: Float64Array, at: number): void {
    if (this.getsStub(this.slot)) {
      row.writeStub(rows, at);
      return;
    }
    if (!this.isBatchLookedUp) {
      this.lookUpBatch();
    }
    if (this.failures?.has(this.slot)) {
      throw this.failures.get(this.slot);
    }
    copyStatx(this.resultWords, this.slot, rows, at);
  }

  private getsStub(slot: number): boolean {
    const record = this.nameStarts[slot] - NAME_OFFSET;
    return this.stubsSubfolders && this.nameBytes[record + TYPE_OFFSET] === DT_DIR;
  }

  private lookUpBatch(): void {
    const { statx, fd, nameStarts, batchLength } = this;
    const names = this.entries.address;
    const results = this.result.address;
    for (let slot = 0; slot < batchLength; slot++) {
      if (this.getsStub(slot)) {
        continue;
      }
      const result = results + slot * STATX_BYTES;
      if (statx(fd, names + nameStarts[slot], STAT_FLAGS, STAT_MASK, result) < 0) {
        this.failures ??= new Map();
        this.failures.set(slot, this.calls.lastError('lstat', this.folder));
      }
    }
    this.isBatchLookedUp = true;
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
    reader.open('/', { mayLookAhead: true, mayStubSubfolders: false });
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
