// JSON.parse will not do for ncdu's exports: they can be larger than memory, their names are raw
// bytes, and their inode numbers have 64 bits.
import { decodeBytes } from '../../values/bytes';
import { GlsError } from '../../values/errors';

/** Thrown where the bytes so far end in the middle of something. */
export const NEEDS_MORE: unique symbol = Symbol('needs more');

/** Nested values are checked and dropped, since no field that gls reads has one. */
export type Scalar = string | number | bigint | boolean | null;

const MAX_VALUE_DEPTH = 32;
const ESCAPES: Record<string, string> = {
  '"': '"',
  '\\': '\\',
  '/': '/',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
};
const WORDS: Record<string, Scalar> = { true: true, false: false, null: null };
const TAB = 0x09;
const NEWLINE = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const PLUS = 0x2b;
const COMMA = 0x2c;
const ZERO = 0x30;
const NINE = 0x39;
const BACKSLASH = 0x5c;
const CLOSING_BRACKET = 0x5d;
const CLOSING_BRACE = 0x7d;
const LAST_PRINTABLE_ASCII = 0x7e;

const MAX_WORD_BYTES = 64;
/** Whole numbers of this many digits are exact as doubles. */
const MAX_EXACT_DIGITS = 15;

/** False for white space, a comma, a closing bracket or brace, and other bytes below `+`. */
function continuesWord(byte: number): boolean {
  return byte >= PLUS && byte !== COMMA && byte !== CLOSING_BRACKET && byte !== CLOSING_BRACE;
}

/** Reads pieces of JSON from the bytes that have arrived. */
export class JsonCursor {
  at = 0;
  private bytes: Buffer = Buffer.alloc(0);
  /** How many bytes of the input came before `bytes`. */
  private dropped = 0;

  get unread(): number {
    return this.bytes.length - this.at;
  }

  append(chunk: Buffer): void {
    this.dropped += this.at;
    this.bytes = this.unread === 0 ? chunk : Buffer.concat([this.bytes.subarray(this.at), chunk]);
    this.at = 0;
  }

  fault(problem: string): GlsError {
    return new GlsError('format', `${problem} (at byte ${this.dropped + this.at})`);
  }

  /** The next character that is not white space, without taking it. */
  peek(): string {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte !== SPACE && byte !== NEWLINE && byte !== RETURN && byte !== TAB) {
        return String.fromCharCode(byte);
      }
    }
    throw NEEDS_MORE;
  }

  /** Takes the next character, which must be one of these. */
  take(expected: string): string {
    const found = this.peek();
    if (!expected.includes(found)) {
      throw this.fault(`expected ${[...expected].join(' or ')}`);
    }
    this.at++;
    return found;
  }

  object(depth: number = 0): Map<string, Scalar> {
    const fields = new Map<string, Scalar>();
    this.take('{');
    if (this.peek() === '}') {
      this.at++;
    } else {
      do {
        const key = this.string();
        this.take(':');
        fields.set(key, this.value(depth + 1));
      } while (this.take(',}') === ',');
    }
    return fields;
  }

  value(depth: number = 0): Scalar {
    if (depth > MAX_VALUE_DEPTH) {
      throw this.fault('a value is nested too deeply');
    }
    const first = this.peek();
    if (first === '"') {
      return this.string();
    }
    if (first !== '{' && first !== '[') {
      return this.word();
    }
    if (first === '{') {
      this.object(depth);
    } else {
      this.skipArray(depth);
    }
    return null;
  }

  private skipArray(depth: number): void {
    this.take('[');
    if (this.peek() === ']') {
      this.at++;
      return;
    }
    do {
      this.value(depth + 1);
    } while (this.take(',]') === ',');
  }

  /** A number, `true`, `false` or `null`. */
  private word(): Scalar {
    const { bytes, at: start } = this;
    let end = start;
    let integer = 0;
    for (; bytes[end] >= ZERO && bytes[end] <= NINE; end++) {
      integer = integer * 10 + bytes[end] - ZERO;
    }
    const digits = end - start;
    while (end < bytes.length && end - start < MAX_WORD_BYTES && continuesWord(bytes[end])) {
      end++;
    }
    if (end === bytes.length) {
      throw NEEDS_MORE;
    }
    const isSmallInteger = digits > 0 && digits <= MAX_EXACT_DIGITS && digits === end - start;
    const value = isSmallInteger ? integer : this.parseWord(bytes.toString('latin1', start, end));
    this.at = end;
    return value;
  }

  private parseWord(text: string): Scalar {
    if (Object.hasOwn(WORDS, text)) {
      return WORDS[text];
    }
    if (!/^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text)) {
      throw this.fault('expected a value');
    }
    return /^\d+$/.test(text) ? BigInt(text) : Number(text);
  }

  private string(): string {
    this.take('"');
    const { bytes, at: start } = this;
    let end = start;
    let isPlain = true;
    for (; bytes[end] !== QUOTE; end++) {
      if (end >= bytes.length) {
        throw NEEDS_MORE;
      }
      if (bytes[end] === BACKSLASH || bytes[end] > LAST_PRINTABLE_ASCII) {
        isPlain = false;
      }
      if (bytes[end] === BACKSLASH) {
        end++;
      }
    }
    const text = isPlain
      ? bytes.toString('latin1', start, end)
      : this.unescape(decodeBytes(bytes.subarray(start, end)));
    this.at = end + 1;
    return text;
  }

  private unescape(raw: string): string {
    return raw.replace(/(?:\\u[\da-fA-F]{4})+|\\./gs, (sequence) => {
      if (sequence.length > 2) {
        return (JSON.parse(`"${sequence}"`) as string).toWellFormed();
      }
      if (!Object.hasOwn(ESCAPES, sequence[1])) {
        throw this.fault(`${sequence} is not an escape`);
      }
      return ESCAPES[sequence[1]];
    });
  }
}
