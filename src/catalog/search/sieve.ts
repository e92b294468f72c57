// Turns the text that a query needs into SQL that tests packs' signatures.
import type { RequiredText } from '../../query/patterns/regex-analysis';
import type { Term } from '../../query/query';
import { forEachBit } from './signature';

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
