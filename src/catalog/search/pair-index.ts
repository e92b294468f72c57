// A bit-sliced Bloom filter, with one hash function, over the pairs of adjacent ASCII characters in
// each name of a pack, whatever their case. For each hash value there is a bitmap of the names that
// have such a pair, so a few ANDs give the names that could hold a text. It is never stored: the
// prompt and the browser build it while they wait for a key.

import type { RequiredText } from '../../query/patterns/regex-analysis';
import { normalizeNfc } from '../../values/paths';
import { MAX_IN_PACK } from './pack-format';
import { foldedAscii, NOT_ASCII } from './signature';

const HASH_BITS = 6;
const NEWLINE = 10;
const MAX_ALTERNATIVES = 8;

/** Reused for every pack. */
const havingAll = new Int32Array(MAX_IN_PACK / 32);
const havingAny = new Int32Array(MAX_IN_PACK / 32);

/** Lists of hashes. A name that matches has every hash of at least one list. */
export type NeededPairs = readonly (readonly number[])[];

function hashOf(first: number, second: number): number {
  return Math.imul((first << 7) | second, 0x9e3779b1) >>> (32 - HASH_BITS);
}

function hashesOf(text: string): number[] {
  const hashes: number[] = [];
  for (let at = 1; at < text.length; at++) {
    const first = foldedAscii(text.charCodeAt(at - 1));
    const second = foldedAscii(text.charCodeAt(at));
    if (first !== NOT_ASCII && second !== NOT_ASCII) {
      hashes.push(hashOf(first, second));
    }
  }
  return hashes;
}

function alternativesOf(needs: RequiredText): number[][] {
  if (typeof needs === 'string') {
    return [hashesOf(needs)];
  }
  if ('any' in needs) {
    return needs.any.flatMap(alternativesOf);
  }
  let alternatives: number[][] = [[]];
  for (const part of needs.all.map(alternativesOf)) {
    // Leaving a part out only lets more names through.
    if (alternatives.length * part.length <= MAX_ALTERNATIVES) {
      alternatives = alternatives.flatMap((hashes) => part.map((more) => hashes.concat(more)));
    }
  }
  return alternatives;
}

/** Undefined where the index would not help. */
export function pairsNeededFor(needs: RequiredText): NeededPairs | undefined {
  const alternatives = alternativesOf(needs).map((hashes) => [...new Set(hashes)]);
  const isUseful =
    alternatives.length <= MAX_ALTERNATIVES && alternatives.every((hashes) => hashes.length > 1);
  return isUseful ? alternatives : undefined;
}

export class PairIndex {
  /** The length of one bitmap, in words of 32 names. */
  private readonly words: number;
  private readonly bitmaps: Int32Array;

  /** Takes a pack's names as `PackNames` holds them. */
  constructor(count: number, text: string, odd: readonly (readonly [number, string])[]) {
    this.words = Math.ceil(count / 32);
    this.bitmaps = new Int32Array(this.words << HASH_BITS);
    this.addLines(text);
    for (const [position, name] of odd) {
      for (const hash of hashesOf(normalizeNfc(name))) {
        this.add(hash, position);
      }
    }
  }

  private addLines(text: string): void {
    let line = 0;
    let previous = NOT_ASCII;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      const folded = foldedAscii(code);
      if (code === NEWLINE) {
        line++;
      } else if (previous !== NOT_ASCII && folded !== NOT_ASCII) {
        this.add(hashOf(previous, folded), line);
      }
      previous = folded;
    }
  }

  private add(hash: number, position: number): void {
    this.bitmaps[hash * this.words + (position >> 5)] |= 1 << (position & 31);
  }

  /** The positions of the names that could match, in ascending order. */
  candidates(needed: NeededPairs): number[] {
    const { words, bitmaps } = this;
    for (let word = 0; word < words; word++) {
      havingAny[word] = 0;
      havingAll[word] = -1;
    }
    for (const hashes of needed) {
      for (const hash of hashes) {
        for (let word = 0; word < words; word++) {
          havingAll[word] &= bitmaps[hash * words + word];
        }
      }
      for (let word = 0; word < words; word++) {
        havingAny[word] |= havingAll[word];
        havingAll[word] = -1;
      }
    }
    return positionsIn(havingAny, words);
  }
}

function positionsIn(bitmap: Int32Array, words: number): number[] {
  const positions: number[] = [];
  for (let word = 0; word < words; word++) {
    for (let left = bitmap[word]; left !== 0; ) {
      const lowest = left & -left;
      positions.push(word * 32 + 31 - Math.clz32(lowest));
      left ^= lowest;
    }
  }
  return positions;
}
