// Puts matches in the query's order, with ties by name and then by folder. With a limit it is a
// top-k selection: it keeps a cutoff, and drops whatever comes after that.
import type { Order } from '../../../query/query';
import { firstBy } from '../../../values/collections';
import { compareText } from '../../../values/paths';
import type { NodeKey } from '../../schema/node-key';
import { keep, keepByFolder, type Selection } from '../batch';
import type { Columns } from '../columns';
import { MatchList } from './match-list';
import { type Compare, sortByText, sortByValue } from './radix-sort';
import { sortByPath } from './sort-by-path';

/** With fewer than one in this many matches wanted, picking them beats sorting all. */
const PICK_BELOW = 16;

function compareNumbers(a: number, b: number): number {
  return a === b ? 0 : a - b;
}

export class Ranking {
  private matches = new MatchList();
  private sorted?: Uint32Array;
  /** The index of the last match that is within the limit so far. */
  private cutoff?: number;
  private readonly sign: number;
  /** For the order by path. They are taken at once, since the catalog may change before `keys`. */
  private readonly prefixes = new Map<number, string>();

  constructor(
    private readonly columns: Columns,
    private readonly order: Order,
    private readonly limit: number = Infinity,
  ) {
    this.sign = order.descending ? -1 : 1;
  }

  add(selection: Selection): void {
    const { key } = this.order;
    if (key === 'name') {
      this.addAll(this.withinCutoffByName(selection));
    } else if (key === 'path') {
      this.addAll(this.withinCutoffByPath(selection));
    } else if (key === 'size' || key === 'disk') {
      this.addByValue(selection, this.columns.amounts(selection, key));
    } else {
      this.addByValue(selection, this.columns.values(selection, key));
    }
    if (this.matches.count >= this.limit * 2) {
      this.trim();
    }
  }

  private addAll({ batch, at }: Selection): void {
    for (const i of at) {
      this.matches.add(batch, i, 0);
    }
  }

  /** Values are kept with the sign that makes their order ascending, and unknown ones last. */
  private addByValue({ batch, at }: Selection, values: readonly (number | null)[]): void {
    const { matches, cutoff, sign } = this;
    const max = cutoff === undefined ? Infinity : matches.value(cutoff);
    const lastName = cutoff === undefined ? undefined : matches.name(cutoff);
    for (let place = 0; place < at.length; place++) {
      const given = values[place];
      const value = given === null ? Infinity : given * sign;
      const isWithin =
        value < max ||
        (value === max && (lastName === undefined || batch.name(at[place]) <= lastName));
      if (isWithin) {
        matches.add(batch, at[place], value);
      }
    }
  }

  private isWithin(text: string, last: string): boolean {
    return this.order.descending ? text >= last : text <= last;
  }

  private withinCutoffByName(selection: Selection): Selection {
    if (this.cutoff === undefined) {
      return selection;
    }
    const last = this.matches.name(this.cutoff);
    return keep(selection, (i) => this.isWithin(selection.batch.name(i), last));
  }

  private withinCutoffByPath(selection: Selection): Selection {
    const last = this.cutoff === undefined ? undefined : this.pathOf(this.cutoff);
    return keepByFolder(selection, (id) => {
      const prefix = this.columns.folders.prefix(id);
      const mayBeWithin = last === undefined || this.isWithin(prefix, last.slice(0, prefix.length));
      if (mayBeWithin) {
        this.prefixes.set(id, prefix);
      }
      return mayBeWithin;
    });
  }

  private readonly prefixOf = (folderId: number): string => this.prefixes.get(folderId) as string;

  private pathOf(index: number): string {
    return this.prefixOf(this.matches.parent(index)) + this.matches.storedName(index);
  }

  private comparison(): Compare {
    const { matches, sign } = this;
    if (this.order.key === 'path') {
      return (a, b) => sign * compareText(this.pathOf(a), this.pathOf(b));
    }
    const nameSign = this.order.key === 'name' ? sign : 1;
    return (a, b) =>
      compareNumbers(matches.value(a), matches.value(b)) ||
      nameSign * compareText(matches.name(a), matches.name(b)) ||
      matches.parent(a) - matches.parent(b);
  }

  private trim(): void {
    this.matches = this.matches.only(this.first(this.limit));
    this.sorted = undefined;
    this.cutoff = this.matches.count === this.limit && this.limit > 0 ? this.limit - 1 : undefined;
  }

  /** Whether no entry of this size or less could still make the cut. The order must be descending. */
  isSettledAbove(size: number): boolean {
    this.trim();
    return this.cutoff !== undefined && -this.matches.value(this.cutoff) > size;
  }

  private sortAll(): Uint32Array {
    const { matches, sign } = this;
    const { key, descending } = this.order;
    const nameOf = (index: number): string => matches.name(index);
    // Text is sorted in ascending order, and then turned round.
    const isReversed = descending && (key === 'name' || key === 'path');
    const folderSign = isReversed ? sign : 1;
    const byName: Compare = (a, b) =>
      compareText(nameOf(a), nameOf(b)) || folderSign * (matches.parent(a) - matches.parent(b));
    const sorted =
      key === 'path'
        ? sortByPath(matches, this.prefixOf)
        : sortByValue(matches.values(), (ties) => sortByText(ties, nameOf, byName));
    return isReversed ? sorted.reverse() : sorted;
  }

  private first(count: number): Uint32Array {
    const total = this.matches.count;
    if (!this.sorted && count * PICK_BELOW < total) {
      const indexes = Array.from({ length: total }, (_, index) => index);
      return Uint32Array.from(firstBy(indexes, count, this.comparison()));
    }
    this.sorted ??= this.sortAll();
    return this.sorted.subarray(0, count);
  }

  /** A stretch of the order. No match may be added afterwards. */
  keys(from: number, to: number): NodeKey[] {
    const indexes = this.first(Math.min(to, this.limit)).subarray(from);
    return Array.from(indexes, (index) => this.matches.key(index));
  }

  /** The whole order, in stretches of this length. */
  *allKeys(length: number): Generator<NodeKey[]> {
    const indexes = this.first(this.limit);
    for (let from = 0; from < indexes.length; from += length) {
      const keys: NodeKey[] = [];
      for (const index of indexes.subarray(from, from + length)) {
        keys.push(this.matches.key(index));
      }
      yield keys;
    }
  }
}
