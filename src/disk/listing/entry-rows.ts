import { isUtf8 } from 'node:buffer';
import { decodeBytes } from '../../values/bytes';
import { ROW_LENGTH } from './stat-row';

const INITIAL_ROWS = 4096;
const INITIAL_NAME_BYTES = 128 * 1024;
/** Memory that is never written costs nothing, and each growth leaves a copy to be collected. */
const GROWTH = 4;
/** Up to this many entries, moving them costs less than `sort` spends calling its comparator. */
const MAX_INSERTION_SORT = 512;
const SLASH = 0x2f;

/** A growing list of entries, as rows of numbers (see stat-row.ts) and names as bytes. */
export class EntryRows {
  count = 0;
  rows = new Float64Array(INITIAL_ROWS * ROW_LENGTH);
  /** The same memory as `rows`, for hashing. */
  words = new Int32Array(this.rows.buffer);
  /** Each name is followed by a slash, which no name can hold. */
  names = Buffer.allocUnsafeSlow(INITIAL_NAME_BYTES);
  /** Where each name starts, and where the next one will. */
  starts = new Uint32Array(INITIAL_ROWS + 1);
  /** The entries' indexes, which `sortFrom` puts in order. The rows themselves never move. */
  order = new Uint32Array(INITIAL_ROWS);
  /** No name that starts at or after this position has a byte outside ASCII. */
  private asciiFrom = 0;

  /** Where in `rows` to write the next entry. It counts only once `add` has given it a name. */
  nextRow(): number {
    if (this.count === this.order.length) {
      this.grow(this.count * GROWTH);
    }
    return this.count * ROW_LENGTH;
  }

  private grow(capacity: number): void {
    const { rows, starts, order } = this;
    this.rows = new Float64Array(capacity * ROW_LENGTH);
    this.words = new Int32Array(this.rows.buffer);
    this.starts = new Uint32Array(capacity + 1);
    this.order = new Uint32Array(capacity);
    this.rows.set(rows);
    this.starts.set(starts);
    this.order.set(order);
  }

  add(source: Uint8Array, start: number, end: number): void {
    let at = this.starts[this.count];
    if (at + end - start >= this.names.length) {
      const names = Buffer.allocUnsafeSlow((at + end - start) * GROWTH);
      this.names.copy(names);
      this.names = names;
    }
    // For a name's few bytes, a loop is quicker than the call of `copy`.
    const { names } = this;
    let allBits = 0;
    for (let i = start; i < end; i++) {
      allBits |= source[i];
      names[at++] = source[i];
    }
    names[at] = SLASH;
    if (allBits >= 0x80) {
      this.asciiFrom = at;
    }
    this.order[this.count] = this.count;
    this.starts[++this.count] = at + 1;
  }

  nameAt(index: number): string {
    return decodeBytes(this.names.subarray(this.starts[index], this.starts[index + 1] - 1));
  }

  /** Drops the entries from this index on. */
  truncate(count: number): void {
    this.count = count;
    this.asciiFrom = Math.min(this.asciiFrom, this.starts[count]);
  }

  /** Into the catalog's order: by bytes, with the names that are not UTF-8 last. */
  sortFrom(first: number): void {
    const { names, starts, order, count } = this;
    if (count - first <= MAX_INSERTION_SORT) {
      this.insertionSort(first);
    } else {
      order.subarray(first, count).sort((a, b) => this.compareNames(a, b));
    }
    if (this.asciiFrom <= starts[first] || isUtf8(names.subarray(starts[first], starts[count]))) {
      return;
    }
    const isText = (index: number): boolean =>
      isUtf8(names.subarray(starts[index], starts[index + 1]));
    const sorted = order.slice(first, count);
    const others = sorted.filter((index) => !isText(index));
    order.set(sorted.filter(isText), first);
    order.set(others, count - others.length);
  }

  private insertionSort(first: number): void {
    const { order, count } = this;
    for (let index = first + 1; index < count; index++) {
      let low = first;
      let high = index;
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (this.compareNames(order[middle], index) < 0) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      for (let at = index; at > low; at--) {
        order[at] = order[at - 1];
      }
      order[low] = index;
    }
  }

  private compareNames(a: number, b: number): number {
    const { names, starts } = this;
    const startA = starts[a];
    const startB = starts[b];
    const lengthA = starts[a + 1] - startA;
    const lengthB = starts[b + 1] - startB;
    const shared = Math.min(lengthA, lengthB) - 1;
    for (let i = 0; i < shared; i++) {
      const difference = names[startA + i] - names[startB + i];
      if (difference !== 0) {
        return difference;
      }
    }
    return lengthA - lengthB;
  }
}
