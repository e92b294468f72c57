// Keeps the packs equal to `nodes`. Changes wait in a list, which is then sorted and merged into
// the packs that it falls in, as in the leaves of a B-tree: a pack that grows too large is split,
// and one that shrinks too far is joined to the next.
//
// A scan of new folders adds entries in key order, after all others. For those the last pack stays
// open in memory as the *tail*, with no row in the store, and is cut into packs as it fills.
import { compareKeys, type NodeKey } from '../schema/node-key';
import { TOP } from '../schema/tables';
import { MAX_IN_PACK, type PackedEntry, type PackedMetadata } from '../search/pack-format';
import type { PackRef, PackStore } from './pack-store';

const PACK_SIZE = 512;
/** Far from `MAX_IN_PACK`, so that few changes split or join a pack. */
const MIN_IN_PACK = 128;
/** With more changes than this, encoding the whole pack again is quicker. */
const MAX_PATCHED = 16;

/** Without metadata, it is a removal. */
interface Change extends NodeKey {
  readonly metadata: PackedMetadata | undefined;
}

/** Entries in key order that are to be stored from the key `start` on. */
interface Run {
  start: NodeKey;
  entries: PackedEntry[];
}

/** Of several changes to one key, the last counts. */
function lastOfEachKey(sorted: readonly Change[]): Change[] {
  return sorted.filter(
    (change, index) => index + 1 === sorted.length || !isSameKey(change, sorted[index + 1]),
  );
}

function hasMetadata(change: Change): change is PackedEntry {
  return change.metadata !== undefined;
}

/** Both lists are in key order, with each key once. */
function merge(entries: readonly PackedEntry[], changes: readonly Change[]): PackedEntry[] {
  const merged: PackedEntry[] = [];
  let next = 0;
  for (const change of changes) {
    for (; next < entries.length && compareKeys(entries[next], change) <= 0; next++) {
      if (!isSameKey(entries[next], change)) {
        merged.push(entries[next]);
      }
    }
    if (hasMetadata(change)) {
      merged.push(change);
    }
  }
  return merged.concat(entries.slice(next));
}

function isSameKey(a: NodeKey, b: NodeKey): boolean {
  return a.parent === b.parent && a.name === b.name;
}

function comesAfter({ entries }: Run, key: NodeKey): boolean {
  return entries.length > 0 && compareKeys(entries[entries.length - 1], key) < 0;
}

export class Repacker {
  private changes: Change[] = [];
  /** How many of the sorted changes have been merged. */
  private done = 0;
  private tail: Run | undefined;
  private readonly removedFolders = new Set<number>();

  constructor(private readonly packs: PackStore) {}

  get waiting(): number {
    return this.changes.length;
  }

  /** Roots are in no pack. */
  set(parent: number, name: string, metadata: PackedMetadata | undefined): void {
    if (parent === TOP) {
      return;
    }
    const { tail } = this;
    const change = { parent, name, metadata };
    // A change that waits may be to the same key, and must not overtake this one.
    if (tail && hasMetadata(change) && this.changes.length === 0 && comesAfter(tail, change)) {
      tail.entries.push(change);
      this.storeFullPacks(tail);
    } else {
      this.changes.push(change);
    }
  }

  /** Removes all of the folder's direct entries. */
  removeFolder(id: number): void {
    this.closeTail();
    this.removedFolders.add(id);
    // These lead `apply` to every pack that has some of them.
    this.set(id, '', undefined);
    for (const { name } of this.packs.startingIn(id)) {
      this.set(id, name, undefined);
    }
  }

  /**
   * It yields after each few milliseconds of work. `nodes` must be flushed. With `moreToCome`, the
   * last pack is left open as the tail.
   */
  *apply({ moreToCome }: { moreToCome: boolean }): Generator<void> {
    this.closeTail();
    this.changes.sort(compareKeys);
    while (this.done < this.changes.length) {
      const pack = this.packs.holderOf(this.changes[this.done]);
      if (!this.patch(pack)) {
        this.rewrite(pack, moreToCome);
      }
      yield;
    }
    this.changes = [];
    this.done = 0;
    this.removedFolders.clear();
    this.packs.flush();
  }

  /** Leaves an empty pack in its place, and makes its entries the oldest changes. */
  private closeTail(): void {
    if (this.tail) {
      this.packs.add(this.tail.start, []);
      this.changes = [...this.tail.entries, ...this.changes];
      this.tail = undefined;
    }
  }

  /** Brings packs of the first format up to date. No changes may be waiting. */
  *addMissingColumns(): Generator<void> {
    for (let pack = this.packs.anyWithoutColumns(); pack; pack = this.packs.anyWithoutColumns()) {
      this.rewrite(pack, false);
      yield;
    }
    this.packs.flush();
  }

  /** Makes the pack's changes in place, if they leave its names as they are. */
  private patch(pack: PackRef): boolean {
    const first = this.done;
    const changes = lastOfEachKey(this.takeChangesBefore(this.packs.after(pack)));
    const keepsNames = this.removedFolders.size === 0 && changes.every(hasMetadata);
    if (keepsNames && changes.length <= MAX_PATCHED && this.packs.patch(pack, changes)) {
      return true;
    }
    this.done = first;
    return false;
  }

  private rewrite(first: PackRef, opensTail: boolean): void {
    let entries: PackedEntry[] = [];
    let pack: PackRef | undefined = first;
    while (pack && entries.length < MIN_IN_PACK) {
      const next: PackRef | undefined = this.packs.after(pack);
      const merged = merge(
        this.packs.take(pack, next),
        lastOfEachKey(this.takeChangesBefore(next)),
      );
      entries = entries.concat(this.withoutRemovedFolders(merged));
      pack = next;
    }
    const rest: Run = { start: first, entries };
    this.storeFullPacks(rest);
    if (opensTail && pack === undefined) {
      this.tail = rest;
    } else {
      this.packs.add(rest.start, rest.entries);
    }
  }

  /** Takes packs off the front until what remains fits in one. */
  private storeFullPacks(run: Run): void {
    const { entries } = run;
    let from = 0;
    while (entries.length - from > MAX_IN_PACK) {
      this.packs.add(run.start, entries.slice(from, from + PACK_SIZE));
      from += PACK_SIZE;
      run.start = entries[from];
    }
    if (from > 0) {
      run.entries = entries.slice(from);
    }
  }

  private withoutRemovedFolders(entries: PackedEntry[]): PackedEntry[] {
    const removed = this.removedFolders;
    return removed.size === 0 ? entries : entries.filter(({ parent }) => !removed.has(parent));
  }

  private takeChangesBefore(end: NodeKey | undefined): Change[] {
    const { changes, done: first } = this;
    while (this.done < changes.length && (!end || compareKeys(changes[this.done], end) < 0)) {
      this.done++;
    }
    return changes.slice(first, this.done);
  }
}
