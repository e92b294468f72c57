// How one column of a pack is stored: delta coding with run lengths, in varints. Neighbours in a
// folder tend to have close times and the same owner, so most values take a byte or two, and a
// constant column three in all.
//
// Each token is a varint. 0 is an unknown value. 1 is followed by a little-endian double, for what
// a delta could not hold exactly. 2 is followed by a count: the last value comes that many times
// more. Any other token, less 3, is the zigzag-coded difference from the last known value, which
// starts at 0.

const UNKNOWN = 0;
const DOUBLE = 1;
const REPEAT = 2;
const FIRST_DELTA = 3;
/** Within this, differences and their tokens are exact. */
const MAX_EXACT = 2 ** 50;
const MAX_BYTES_PER_VALUE = 9;

let scratch = Buffer.allocUnsafeSlow(8192);

/** Returns the position after it. */
export function writeVarint(bytes: Uint8Array, position: number, whole: number): number {
  let at = position;
  let value = whole;
  while (value >= 128) {
    // `&` keeps the low bits of any exact integer, but a shift would drop those above 32.
    bytes[at++] = 128 | (value & 127);
    value = value < 2 ** 31 ? value >>> 7 : Math.floor(value / 128);
  }
  bytes[at] = value;
  return at + 1;
}

export class VarintReader {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  read(): number {
    const { bytes } = this;
    let byte = bytes[this.position++];
    let value = byte & 127;
    for (let scale = 128; byte & 128; scale *= 128) {
      byte = bytes[this.position++];
      value += (byte & 127) * scale;
    }
    return value;
  }

  skip(count: number): void {
    const { bytes } = this;
    let { position } = this;
    for (let left = count; left > 0; position++) {
      left -= bytes[position] & 128 ? 0 : 1;
    }
    this.position = position;
  }
}

/** NaN stands for an unknown value, here and in `decodeColumn`. */
export function encodeColumn(values: Float64Array): Buffer {
  if (scratch.length < values.length * MAX_BYTES_PER_VALUE) {
    scratch = Buffer.allocUnsafeSlow(values.length * MAX_BYTES_PER_VALUE);
  }
  const bytes = scratch;
  let at = 0;
  let known = 0;
  for (let i = 0; i < values.length; ) {
    const value = values[i];
    if (Number.isNaN(value)) {
      bytes[at++] = UNKNOWN;
    } else if (Number.isInteger(value) && Math.abs(value) < MAX_EXACT) {
      const delta = value - known;
      at = writeVarint(bytes, at, FIRST_DELTA + (delta < 0 ? -2 * delta - 1 : 2 * delta));
      known = value;
    } else {
      bytes[at] = DOUBLE;
      at = bytes.writeDoubleLE(value, at + 1);
    }
    let end = i + 1;
    while (end < values.length && Object.is(values[end], value)) {
      end++;
    }
    const repeats = end - i - 1;
    if (repeats > 1) {
      bytes[at] = REPEAT;
      at = writeVarint(bytes, at + 1, repeats);
    }
    i = repeats > 1 ? end : i + 1;
  }
  return Buffer.from(bytes.subarray(0, at));
}

export function decodeColumn(
  bytes: Buffer,
  count: number,
  values: Float64Array = new Float64Array(count),
): Float64Array {
  const tokens = new VarintReader(bytes);
  let known = 0;
  for (let i = 0; i < count && tokens.position < bytes.length; ) {
    const token = tokens.read();
    if (token >= FIRST_DELTA) {
      const zigzag = token - FIRST_DELTA;
      known += zigzag & 1 ? (zigzag + 1) / -2 : zigzag / 2;
      values[i++] = known;
    } else if (token === REPEAT) {
      const end = i + tokens.read();
      values.fill(values[i - 1], i, end);
      i = end;
    } else if (token === DOUBLE) {
      values[i++] = bytes.readDoubleLE(tokens.position);
      tokens.position += 8;
    } else {
      values[i++] = Number.NaN;
    }
  }
  return values;
}
