import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, GlsError } from '../../values/errors';
import { wideEncodingOf } from '../../values/saved-text';

type Chunks = AsyncIterable<Buffer>;

const GZIP_MAGIC = Buffer.of(0x1f, 0x8b);
const UTF8_BYTE_ORDER_MARK = Buffer.of(0xef, 0xbb, 0xbf);
/** Enough to recognise gzip and each encoding. */
const PEEKED_BYTES = 4;

function startsWith(bytes: Buffer, start: Buffer): boolean {
  return bytes.subarray(0, start.length).equals(start);
}

/** The first few bytes, and the whole stream again. */
async function peek(input: Chunks): Promise<{ start: Buffer; whole: Chunks }> {
  const rest = input[Symbol.asyncIterator]();
  let start: Buffer = Buffer.alloc(0);
  for (let next = await rest.next(); !next.done; next = await rest.next()) {
    start = Buffer.concat([start, next.value]);
    if (start.length >= PEEKED_BYTES) {
      break;
    }
  }
  async function* whole(): Chunks {
    yield start;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { start, whole: whole() };
}

async function* gunzipped(input: Chunks): Chunks {
  try {
    // A failure also ends the iteration, so the callback has nothing to do.
    yield* pipeline(Readable.from(input), createGunzip({ chunkSize: 1 << 16 }), () => {});
  } catch (error) {
    if (!codeOf(error).startsWith('Z_')) {
      throw error;
    }
    const fault = codeOf(error) === 'Z_BUF_ERROR' ? 'truncated' : 'damaged';
    throw new GlsError('format', `its gzip data is ${fault}`);
  }
}

/** An export as UTF-8, without gzip or the byte-order mark or UTF-16 of a Windows shell. */
export async function* plainBytes(input: Chunks): Chunks {
  const outer = await peek(input);
  const { start, whole } = startsWith(outer.start, GZIP_MAGIC)
    ? await peek(gunzipped(outer.whole))
    : outer;
  const wide = wideEncodingOf(start);
  const decoder = wide && new TextDecoder(wide);
  let skip = startsWith(start, UTF8_BYTE_ORDER_MARK) ? UTF8_BYTE_ORDER_MARK.length : 0;
  for await (const chunk of whole) {
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk.subarray(skip);
    skip = 0;
  }
}
