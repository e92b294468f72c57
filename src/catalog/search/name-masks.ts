// A name's mask is a Bloom filter of 64 bits, with one hash function, over its pairs of adjacent
// ASCII characters, whatever their case. A name whose mask lacks a bit that a pattern needs cannot
// match, and testing masks is ten times quicker than running the pattern. Masks are never stored:
// the prompt and the browser build them while they wait for a key.

import type { RequiredText } from '../../query/patterns/regex-analysis';
import { normalizeNfc } from '../../values/paths';
import { foldedAscii, NOT_ASCII } from './signature';

/** A mask is two 32-bit words. */
const WORDS = 2;
const NEWLINE = 10;
const MAX_ALTERNATIVES = 8;
/** Fewer bits let too many names through to save anything. */
const MIN_BITS = 3;

/** The bit for a pair of folded characters. */
function bitOf(first: number, second: number): number {
  return Math.imul((first << 7) | second, 0x9e3779b1) >>> 26;
}

function bitsOf(text: string): number[] {
  const bits: number[] = [];
  for (let at = 1; at < text.length; at++) {
    const first = foldedAscii(text.charCodeAt(at - 1));
    const second = foldedAscii(text.charCodeAt(at));
    if (first !== NOT_ASCII && second !== NOT_ASCII) {
      bits.push(bitOf(first, second));
    }
  }
  return bits;
}

function setBit(masks: Int32Array, index: number, bit: number): void {
  masks[index * WORDS + (bit >> 5)] |= 1 << (bit & 31);
}

/** Takes a pack's names as `PackNames` holds them. */
export function masksOf(
  count: number,
  text: string,
  odd: readonly (readonly [number, string])[],
): Int32Array {
  const masks = new Int32Array(count * WORDS);
  let line = 0;
  let previous = NOT_ASCII;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const folded = foldedAscii(code);
    if (code === NEWLINE) {
      line++;
    } else if (previous !== NOT_ASCII && folded !== NOT_ASCII) {
      setBit(masks, line, bitOf(previous, folded));
    }
    previous = folded;
  }
  for (const [position, name] of odd) {
    for (const bit of bitsOf(normalizeNfc(name))) {
      setBit(masks, position, bit);
    }
  }
  return masks;
}

/** Lists of bits, of which a match has all of at least one. */
function alternativesOf(needs: RequiredText): number[][] {
  if (typeof needs === 'string') {
    return [bitsOf(needs)];
  }
  if ('any' in needs) {
    return needs.any.flatMap(alternativesOf);
  }
  let alternatives: number[][] = [[]];
  for (const part of needs.all.map(alternativesOf)) {
    // Leaving a part out only lets more names through.
    if (alternatives.length * part.length <= MAX_ALTERNATIVES) {
      alternatives = alternatives.flatMap((bits) => part.map((more) => bits.concat(more)));
    }
  }
  return alternatives;
}

/** The masks of which a match covers at least one. Undefined where they would not help. */
export function masksNeededFor(needs: RequiredText): Int32Array | undefined {
  const alternatives = alternativesOf(needs);
  const isWeak = alternatives.some((bits) => new Set(bits).size < MIN_BITS);
  if (isWeak || alternatives.length > MAX_ALTERNATIVES) {
    return undefined;
  }
  const needed = new Int32Array(alternatives.length * WORDS);
  for (const [index, bits] of alternatives.entries()) {
    for (const bit of bits) {
      setBit(needed, index, bit);
    }
  }
  return needed;
}

/** The positions of the names whose masks cover one of the needed masks, in ascending order. */
export function coveringPositions(masks: Int32Array, needed: Int32Array): number[] {
  const positions: number[] = [];
  for (let at = 0; at < masks.length; at += WORDS) {
    const lacksLow = ~masks[at];
    const lacksHigh = ~masks[at + 1];
    for (let n = 0; n < needed.length; n += WORDS) {
      if (((needed[n] & lacksLow) | (needed[n + 1] & lacksHigh)) === 0) {
        positions.push(at / WORDS);
        break;
      }
    }
  }
  return positions;
}
