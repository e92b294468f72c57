import type { BigIntStats } from 'node:fs';
import { type Inode, inodeOf } from './entry';

/** `device` is null for a file that has only one name. */
export interface LinkedFile {
  readonly device: number | null;
  readonly inode: Inode;
}

/** The inode keeps all its digits, so two files with huge inode numbers never share a key. */
export function linkedFileOf(stats: BigIntStats): LinkedFile {
  const hasOtherNames = stats.nlink > 1 && !stats.isDirectory();
  return { device: hasOtherNames ? Number(stats.dev) : null, inode: inodeOf(stats.ino) };
}

/** The same for every name of a hard-linked file; null for a file with one name. */
export function linkKeyOf({ device, inode }: LinkedFile): string | null {
  return device === null ? null : `${device}:${inode}`;
}

/** Counts a hard-linked file once, however many of its names are met. */
export class SeenFiles {
  private readonly keys = new Set<string>();

  /** Whether the file with this link key is met for the first time. */
  isFirstName(linkKey: string | null): boolean {
    if (linkKey === null) {
      return true;
    }
    const isNew = !this.keys.has(linkKey);
    this.keys.add(linkKey);
    return isNew;
  }
}
