// Sorts indexes by a number, then a text, then another number, with few calls of a comparison
// function. It is an LSD radix sort over typed arrays: a stable counting sort for each key, least
// significant first. Only the start of each text is a key, so what that leaves tied is compared.

import { compareText } from '../../../values/paths';

export interface SortKeys {
  readonly values: Float64Array;
  readonly textOf: (index: number) => string;
  /** A whole number below 2^32. */
  readonly tieBreakerOf: (index: number) => number;
}

export type Compare = (a: number, b: number) => number;

/** The order that the keys give. */
export function comparisonOf({ values, textOf, tieBreakerOf }: SortKeys): Compare {
  return (a, b) => {
    if (values[a] !== values[b]) {
      return values[a] - values[b];
    }
    return compareText(textOf(a), textOf(b)) || tieBreakerOf(a) - tieBreakerOf(b);
  };
}

/** A digit is four ASCII characters of 7 bits. */
const CHARACTERS_PER_DIGIT = 4;
const DIGITS = 3;
/** It stands for itself and every character above it. */
const LAST_ASCII = 127;
const BITS_PER_PASS = 14;
const BUCKETS = 1 << BITS_PER_PASS;
/** Below this, comparing is quicker. */
const MIN_RADIX_COUNT = 1000;

/** Each text's first digits, and whether they hold all of it. */
function digitsOf(count: number, keys: SortKeys): { digits: Uint32Array[]; isWhole: Uint8Array } {
  const digits = Array.from({ length: DIGITS }, () => new Uint32Array(count));
  const isWhole = new Uint8Array(count);
  for (let index = 0; index < count; index++) {
    const text = keys.textOf(index);
    const length = Math.min(text.length, DIGITS * CHARACTERS_PER_DIGIT);
    let code = 0;
    for (let at = 0; at < length && code !== LAST_ASCII; at++) {
      code = Math.min(text.charCodeAt(at), LAST_ASCII);
      const placesAfter = CHARACTERS_PER_DIGIT - 1 - (at % CHARACTERS_PER_DIGIT);
      digits[Math.floor(at / CHARACTERS_PER_DIGIT)][index] |= code << (7 * placesAfter);
    }
    isWhole[index] = length === text.length && code !== LAST_ASCII ? 1 : 0;
  }
  return { digits, isWhole };
}

/** One stable pass from `from` to `to`. Returns false, and moves nothing, if all are equal. */
function countingSort(
  from: Uint32Array,
  to: Uint32Array,
  keys: Uint32Array,
  shift: number,
): boolean {
  const places = new Uint32Array(BUCKETS + 1);
  for (let index = 0; index < keys.length; index++) {
    places[((keys[index] >>> shift) % BUCKETS) + 1]++;
  }
  if (places.includes(keys.length)) {
    return false;
  }
  for (let bucket = 0; bucket < BUCKETS; bucket++) {
    places[bucket + 1] += places[bucket];
  }
  for (let n = 0; n < from.length; n++) {
    to[places[(keys[from[n]] >>> shift) % BUCKETS]++] = from[n];
  }
  return true;
}

/** Replaces each value by its place among the different ones. */
function ranksOf(values: Float64Array): Uint32Array {
  const sorted = values.slice().sort();
  let distinct = 0;
  for (let n = 0; n < sorted.length; n++) {
    if (n === 0 || sorted[n] !== sorted[distinct - 1]) {
      sorted[distinct++] = sorted[n];
    }
  }
  const ranks = new Uint32Array(values.length);
  for (let index = 0; index < values.length; index++) {
    let low = 0;
    let high = distinct - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < values[index]) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    ranks[index] = low;
  }
  return ranks;
}

function sortByColumns(unsorted: Uint32Array, columns: readonly Uint32Array[]): Uint32Array {
  let indexes = unsorted;
  let spare: Uint32Array = new Uint32Array(indexes.length);
  for (const column of columns.toReversed()) {
    for (let shift = 0; shift < 32; shift += BITS_PER_PASS) {
      if (countingSort(indexes, spare, column, shift)) {
        [indexes, spare] = [spare, indexes];
      }
    }
  }
  return indexes;
}

function areEqualIn(columns: readonly Uint32Array[], a: number, b: number): boolean {
  for (const column of columns) {
    if (column[a] !== column[b]) {
      return false;
    }
  }
  return true;
}

/** The indexes of `keys.values`, in ascending order. */
export function sortIndexes(keys: SortKeys): Uint32Array {
  const count = keys.values.length;
  const unsorted = new Uint32Array(count).map((_, index) => index);
  if (count < MIN_RADIX_COUNT) {
    return unsorted.sort(comparisonOf(keys));
  }
  const { digits, isWhole } = digitsOf(count, keys);
  const columns = [ranksOf(keys.values), ...digits];
  const indexes = sortByColumns(unsorted, [...columns, unsorted.map(keys.tieBreakerOf)]);
  for (let start = 0, end = 0; start < count; start = end) {
    let isSettled = true;
    for (; end < count && areEqualIn(columns, indexes[start], indexes[end]); end++) {
      isSettled &&= isWhole[indexes[end]] === 1;
    }
    if (end - start > 1 && !isSettled) {
      sortTies(indexes.subarray(start, end), keys);
    }
  }
  return indexes;
}

/** The run is in the order of its tie-breakers, which a stable sort by text keeps. */
function sortTies(run: Uint32Array, keys: SortKeys): void {
  const texts = Array.from(run, (index) => ({ index, text: keys.textOf(index) }));
  texts.sort((a, b) => compareText(a.text, b.text));
  run.set(texts.map(({ index }) => index));
}
