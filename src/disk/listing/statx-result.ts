// From the kernel's `struct statx` to a row of numbers.
import * as row from './stat-row';

export const STATX_BYTES = 256;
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

/** Of the first result. btrfs, ZFS, overlays and network file systems are on none. */
export function isOnBlockDevice(words: Uint32Array): boolean {
  return words[STATX.deviceMajor] !== 0;
}

/** `words` holds results one after the other, and `slot` says which to copy. */
export function copyStatx(words: Uint32Array, slot: number, rows: Float64Array, at: number): void {
  const from = slot * (STATX_BYTES / 4);
  rows[at + row.MODE] = words[from + STATX.mode] & 0xffff;
  rows[at + row.SIZE] = words[from + STATX.size + 1] * row.TWO_TO_32 + words[from + STATX.size];
  rows[at + row.BLOCKS] =
    words[from + STATX.blocks + 1] * row.TWO_TO_32 + words[from + STATX.blocks];
  rows[at + row.MODIFIED] = millisecondsAt(words, from + STATX.modified);
  rows[at + row.CREATED] = millisecondsAt(words, from + STATX.created);
  rows[at + row.ACCESSED] = millisecondsAt(words, from + STATX.accessed);
  rows[at + row.CHANGED] = millisecondsAt(words, from + STATX.changed);
  rows[at + row.UID] = words[from + STATX.uid];
  rows[at + row.GID] = words[from + STATX.gid];
  rows[at + row.INODE_LOW] = words[from + STATX.inode];
  rows[at + row.INODE_HIGH] = words[from + STATX.inode + 1];
  rows[at + row.LINKS] = words[from + STATX.links];
  rows[at + row.DEVICE] = deviceNumber(
    words[from + STATX.deviceMajor],
    words[from + STATX.deviceMinor],
  );
}
