// A copy-on-write overlay of the disk, as a trie of names. A node points at where its content is on
// the disk now, or holds an entry that the plan makes, or has neither and marks a removal. A path
// with no node is read from the disk, below its nearest ancestor that has one, so moving a folder
// moves one node.

import type { BigIntStats } from 'node:fs';
import { ifPossible, lstatIfExists, readNames } from '../../disk/files';
import type { Times } from '../../disk/modify';
import type { EntryType } from '../../values/modes';
import { childOf, nameOf, type Path, parentOf, segmentsBetween } from '../../values/paths';
import { type RemovedFolder, type Stamp, stampOf } from '../stamp';

/**
 * An entry that is on the disk now. `real` is where, which is not where the plan will have put it.
 */
export interface Existing {
  readonly type: EntryType;
  readonly real: Path;
  readonly stats: BigIntStats;
  readonly stamp: Stamp;
}

/**
 * An entry that the plan itself makes. Only a folder that it brings back has a stamp: the one that
 * it had.
 */
interface Planned extends Partial<RemovedFolder> {
  readonly type: EntryType;
  readonly real?: undefined;
}

export type PlannedEntry = Existing | Planned;

interface Node {
  /** Where its content is now. With neither this nor `planned`, nothing will be here. */
  readonly real?: Path;
  readonly planned?: Planned;
  times?: Times;
  readonly children: Map<string, Node>;
}

const ROOT = '/' as Path;

/**
 * The disk as it will be once the steps planned so far have run, so that a whole plan is checked
 * before any does.
 */
export class PlannedFileSystem {
  private readonly root: Node = { real: ROOT, children: new Map() };

  /** Only nodes that the plan changes, and those above them, are kept. */
  private nodeAt(path: Path, keep: boolean = false): Node {
    let node = this.root;
    for (const name of segmentsBetween(ROOT, path)) {
      const child = node.children.get(name) ?? {
        real: node.real && childOf(node.real, name),
        children: new Map(),
      };
      if (keep) {
        node.children.set(name, child);
      }
      node = child;
    }
    return node;
  }

  private place(path: Path, node: Node): void {
    this.nodeAt(parentOf(path), true).children.set(nameOf(path), node);
  }

  entryAt(path: Path): PlannedEntry | undefined {
    const { real, planned, times } = this.nodeAt(path);
    if (real === undefined) {
      return planned;
    }
    const stats = lstatIfExists(real);
    if (!stats) {
      return undefined;
    }
    const stamp = stampOf(stats);
    return {
      type: stamp.type,
      real,
      stats,
      stamp: times ? { ...stamp, mtime: times.mtime } : stamp,
    };
  }

  /** Undefined if the folder cannot be read. */
  names(folder: Path): string[] | undefined {
    const { real, children } = this.nodeAt(folder);
    const names = real === undefined ? [] : ifPossible(() => readNames(real));
    const changed = [...children.keys()].filter((name) => this.entryAt(childOf(folder, name)));
    return names && [...names.filter((name) => !children.has(name)), ...changed];
  }

  create(path: Path, type: EntryType, reviving?: RemovedFolder): void {
    this.place(path, { planned: { type, ...reviving }, children: new Map() });
  }

  remove(path: Path): void {
    this.place(path, { children: new Map() });
  }

  move(from: Path, to: Path): void {
    const node = this.nodeAt(from);
    this.remove(from);
    this.place(to, node);
  }

  setTimes(path: Path, times: Times): void {
    this.nodeAt(path, true).times = times;
  }
}
