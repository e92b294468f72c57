// One `lstat` as a row of numbers in a Float64Array, so that a million entries need no objects.
import type { Stats } from 'node:fs';
import type { NamedMetadata } from '../../values/entry';
import { FOLDER_BITS, isFolder } from '../../values/modes';
import { birthTimesAreReal } from '../metadata';

export const MODE = 0;
export const SIZE = 1;
export const BLOCKS = 2;
/** Times are milliseconds, with their fractions. */
export const MODIFIED = 3;
export const CREATED = 4;
export const ACCESSED = 5;
export const CHANGED = 6;
export const UID = 7;
export const GID = 8;
/** The two halves of the inode number, which can be too large for one double. */
export const INODE_LOW = 9;
export const INODE_HIGH = 10;
export const LINKS = 11;
export const DEVICE = 12;
export const ROW_LENGTH = 13;

export const TWO_TO_32 = 2 ** 32;
const MAX_SAFE_HIGH = 2 ** 21 - 1;
const STUB_LINKS = -1;

/** A row that says only that the entry is a folder. It must never leave its thread. */
export function writeStub(rows: Float64Array, at: number): void {
  rows[at + MODE] = FOLDER_BITS;
  rows[at + BLOCKS] = 0;
  rows[at + INODE_LOW] = 0;
  rows[at + INODE_HIGH] = 0;
  rows[at + LINKS] = STUB_LINKS;
}

export function isStub(rows: Float64Array, at: number): boolean {
  return rows[at + LINKS] === STUB_LINKS;
}

/** `exactInode` is asked only for a number that `stats` has rounded. */
export function writeStats(
  rows: Float64Array,
  at: number,
  stats: Stats,
  exactInode: () => bigint,
): void {
  rows[at + MODE] = stats.mode;
  rows[at + SIZE] = stats.size;
  rows[at + BLOCKS] = stats.blocks;
  rows[at + MODIFIED] = stats.mtimeMs;
  rows[at + CREATED] = birthTimesAreReal() ? stats.birthtimeMs : 0;
  rows[at + ACCESSED] = stats.atimeMs;
  rows[at + CHANGED] = stats.ctimeMs;
  rows[at + UID] = stats.uid;
  rows[at + GID] = stats.gid;
  if (Number.isSafeInteger(stats.ino) && stats.ino >= 0) {
    rows[at + INODE_LOW] = stats.ino % TWO_TO_32;
    rows[at + INODE_HIGH] = Math.floor(stats.ino / TWO_TO_32);
  } else {
    const inode = BigInt.asUintN(64, exactInode());
    rows[at + INODE_LOW] = Number(inode & 0xffffffffn);
    rows[at + INODE_HIGH] = Number(inode >> 32n);
  }
  rows[at + LINKS] = stats.nlink;
  rows[at + DEVICE] = stats.dev;
}

/** It must agree with `metadataFrom`, which reads single entries. */
export function metadataAt(rows: Float64Array, at: number, name: string): NamedMetadata {
  // `| 0` and `>>> 0` let V8 keep these as small integers, where it would otherwise box each.
  const mode = rows[at + MODE] | 0;
  const folder = isFolder(mode);
  const isLinked = rows[at + LINKS] > 1 && !folder;
  const low = rows[at + INODE_LOW];
  const high = rows[at + INODE_HIGH];
  return {
    name,
    mode,
    size: folder ? 0 : rows[at + SIZE],
    disk: rows[at + BLOCKS] * 512,
    mtime: Math.floor(rows[at + MODIFIED]),
    created: rows[at + CREATED] > 0 ? Math.floor(rows[at + CREATED]) : null,
    accessed: Math.floor(rows[at + ACCESSED]),
    uid: rows[at + UID] >>> 0,
    gid: rows[at + GID] >>> 0,
    inode:
      high > MAX_SAFE_HIGH
        ? `0x${high.toString(16)}${low.toString(16).padStart(8, '0')}`
        : high * TWO_TO_32 + low,
    links: isLinked ? rows[at + LINKS] : 1,
    device: isLinked ? rows[at + DEVICE] : null,
  };
}
