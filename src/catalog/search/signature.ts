// A pack's signature is a Bloom filter, with one hash function, over the 4-grams of its names: runs
// of four ASCII characters, whatever their case. A pack whose signature lacks a bit that a pattern
// needs cannot hold a match. This is a stored format.

import type { RequiredText } from '../../query/patterns/regex-analysis';
import type { Term } from '../../query/query';

/** Four fit in a page, and a full pack sets about a third of the bits. */
const SIGNATURE_BYTES = 1984;
/**
 * The long s is the one character that is not ASCII after folding and yet matches an ASCII letter.
 */
const LONG_S = 0x17f;

export const NOT_ASCII = -1;

/** The same for all characters that can match one ASCII character. A newline is NOT_ASCII. */
export function foldedAscii(code: number): number {
  if (code === LONG_S) {
    return 0x73;
  }
  return code < 0x80 && code !== 10 ? code | 0x20 : NOT_ASCII;
}

function forEachBit(text: string, visit: (bit: number) => void): void {
  let window = 0;
  let run = 0;
  for (let at = 0; at < text.length; at++) {
    const code = foldedAscii(text.charCodeAt(at));
    run = code === NOT_ASCII ? 0 : run + 1;
    window = ((window << 7) | (code & 0x7f)) & 0xfffffff;
    if (run >= 4) {
      visit(((Math.imul(window, 0x9e3779b1) >>> 16) * SIGNATURE_BYTES) >>> 13);
    }
  }
}

export function signatureOf(text: string): Buffer {
  const signature = Buffer.alloc(SIGNATURE_BYTES);
  forEachBit(text, (bit) => {
    signature[bit >> 3] |= 1 << (bit & 7);
  });
  return signature;
}

/**
 * A test for SQLite to make on a pack's `signature` column, which saves bringing every one into
 * JavaScript.
 */
export type Sieve = string;

/** A few bits rule out nearly as much as many, and a long query must not make a long statement. */
const MAX_BITS_PER_TEXT = 8;
const MAX_SIEVE_LENGTH = 40_000;

/** SQL cannot read a blob's bits, but it can look a byte up among all that have the bit set. */
function bytesWithBit(bit: number): string {
  const bytes = Buffer.allocUnsafe(128);
  const below = (1 << bit) - 1;
  for (let n = 0; n < bytes.length; n++) {
    bytes[n] = ((n & ~below) << 1) | (1 << bit) | (n & below);
  }
  return bytes.toString('hex');
}

function every(sieves: readonly (Sieve | undefined)[]): Sieve | undefined {
  let length = 0;
  const known: Sieve[] = [];
  for (const sieve of sieves) {
    length += sieve?.length ?? 0;
    if (sieve !== undefined && length < MAX_SIEVE_LENGTH) {
      known.push(sieve);
    }
  }
  return known.length === 0 ? undefined : known.join(' and ');
}

function some(sieves: readonly (Sieve | undefined)[]): Sieve | undefined {
  if (sieves.includes(undefined)) {
    return undefined;
  }
  return sieves.length === 1 ? sieves[0] : every([`(${sieves.join(' or ')})`]);
}

function sieveForNeeds(needs: RequiredText): Sieve | undefined {
  if (typeof needs !== 'string') {
    return 'all' in needs
      ? every(needs.all.map(sieveForNeeds))
      : some(needs.any.map(sieveForNeeds));
  }
  const bits: number[] = [];
  forEachBit(needs, (bit) => bits.push(bit));
  const spread = bits.filter((_, i) => i % Math.ceil(bits.length / MAX_BITS_PER_TEXT) === 0);
  return every(
    spread.map(
      (bit) => `instr(x'${bytesWithBit(bit & 7)}', substr(signature, ${(bit >> 3) + 1}, 1))`,
    ),
  );
}

/** Undefined where no pack can be ruled out. */
export function sieveFor(term: Term): Sieve | undefined {
  if (term.kind === 'all') {
    return every(term.terms.map(sieveFor));
  }
  if (term.kind === 'any') {
    return some(term.terms.map(sieveFor));
  }
  return term.kind === 'name' ? sieveForNeeds(term.pattern.analysis().needs) : undefined;
}
