// A signature has one bit for each run of three ASCII characters in a pack's names, whatever their case.
// A pack whose signature lacks a bit that a pattern needs cannot hold a match. This is a stored format.
import type { Term } from '../../query/query';
import type { Needs } from '../../query/regex-analysis';

export const SIGNATURE_BYTES = 1024;
/** The long s is the one character that is not ASCII after folding and yet matches an ASCII letter. */
const LONG_S = 0x17f;

function forEachBit(text: string, visit: (bit: number) => void): void {
  let window = 0;
  let run = 0;
  for (let at = 0; at < text.length; at++) {
    let code = text.charCodeAt(at);
    if (code === LONG_S) code = 0x73;
    run = code < 0x80 && code !== 10 ? run + 1 : 0;
    window = ((window << 7) | (code & 0x7f) | 0x20) & 0x1fffff;
    if (run >= 3) visit(Math.imul(window, 0x9e3779b1) >>> 19);
  }
}

export function signatureOf(text: string): Buffer {
  const signature = Buffer.alloc(SIGNATURE_BYTES);
  forEachBit(text, (bit) => {
    signature[bit >> 3] |= 1 << (bit & 7);
  });
  return signature;
}

/** Whether the pack whose signature starts at `offset` could hold a match. */
export type Sieve = (signatures: Uint8Array, offset: number) => boolean;

function every(sieves: readonly (Sieve | undefined)[]): Sieve | undefined {
  const known = sieves.filter((sieve) => sieve !== undefined);
  return known.length <= 1 ? known[0] : (signatures, offset) => known.every((sieve) => sieve(signatures, offset));
}

function some(sieves: readonly (Sieve | undefined)[]): Sieve | undefined {
  if (!sieves.every((sieve) => sieve !== undefined)) return undefined;
  return sieves.length === 1 ? sieves[0] : (signatures, offset) => sieves.some((sieve) => sieve(signatures, offset));
}

function sieveForNeeds(needs: Needs): Sieve | undefined {
  if (typeof needs !== 'string')
    return 'all' in needs ? every(needs.all.map(sieveForNeeds)) : some(needs.any.map(sieveForNeeds));
  const bits: number[] = [];
  forEachBit(needs, (bit) => bits.push(bit));
  if (bits.length === 0) return undefined;
  return (signatures, offset) => bits.every((bit) => signatures[offset + (bit >> 3)] & (1 << (bit & 7)));
}

/** Undefined where no pack can be ruled out. */
export function sieveFor(term: Term): Sieve | undefined {
  if (term.kind === 'all') return every(term.terms.map(sieveFor));
  if (term.kind === 'any') return some(term.terms.map(sieveFor));
  return term.kind === 'name' ? sieveForNeeds(term.pattern.analysis().needs) : undefined;
}
