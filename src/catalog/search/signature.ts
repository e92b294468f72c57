// A pack's signature is a Bloom filter, with one hash function, over the 4-grams of its names: runs
// of four ASCII characters, whatever their case. A pack whose signature lacks a bit that a pattern
// needs cannot hold a match. This is a stored format.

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

export function forEachBit(text: string, visit: (bit: number) => void): void {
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
