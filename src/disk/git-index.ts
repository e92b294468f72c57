// Reads the names in git's index file, as gitformat-index(5) describes it. Names are returned as
// Latin-1 text, one character for each byte, so that they compare and sort as git's do.
import { nodeCrypto } from '../values/crypto';

export type ObjectFormat = 'sha1' | 'sha256';

const HASH_LENGTH = { sha1: 20, sha256: 32 };
const HEADER_LENGTH = 12;
/** Times, device, inode, mode, owner, group and size. */
const STAT_LENGTH = 40;
/** Where these stand in an entry. */
const MTIME_SECONDS_AT = 8;
const MTIME_NANOSECONDS_AT = 12;
const SIZE_AT = 36;
const HAS_EXTENDED_FLAGS = 0x4000;

interface IndexFile {
  readonly names: string[];
  /** Where each entry starts in the file. */
  readonly offsets: number[];
  readonly extensions: Map<string, Buffer>;
}

function check(condition: boolean): void {
  if (!condition) {
    throw new RangeError('not a git index that can be understood');
  }
}

/** Git's offset encoding, in which each further byte also adds one. */
function readVarint(bytes: Buffer, start: number): { value: number; end: number } {
  let at = start;
  let value = bytes.readUInt8(at) & 0x7f;
  while (bytes.readUInt8(at) & 0x80) {
    at++;
    value = (value + 1) * 128 + (bytes.readUInt8(at) & 0x7f);
  }
  return { value, end: at + 1 };
}

function withoutChecksum(file: Buffer, format: ObjectFormat): Buffer {
  const body = file.subarray(0, -HASH_LENGTH[format]);
  const checksum = file.subarray(body.length);
  // With index.skipHash, git writes zeros.
  check(
    checksum.every((byte) => byte === 0) ||
      nodeCrypto().createHash(format).update(body).digest().equals(checksum),
  );
  return body;
}

function readExtensions(body: Buffer, start: number): Map<string, Buffer> {
  const extensions = new Map<string, Buffer>();
  for (let at = start; at < body.length; ) {
    const signature = body.toString('latin1', at, at + 4);
    const end = at + 8 + body.readUInt32BE(at + 4);
    // Only an extension that starts with a capital may be ignored.
    check(end <= body.length && /^([A-Z]|link|sdir)/.test(signature));
    extensions.set(signature, body.subarray(at + 8, end));
    at = end;
  }
  return extensions;
}

function parse(file: Buffer, format: ObjectFormat): IndexFile {
  const body = withoutChecksum(file, format);
  const version = body.readUInt32BE(4);
  check(body.toString('latin1', 0, 4) === 'DIRC' && version >= 2 && version <= 4);
  const text = body.toString('latin1');
  const names: string[] = [];
  const offsets: number[] = [];
  let at = HEADER_LENGTH;
  for (let left = body.readUInt32BE(8); left > 0; left--) {
    const flagsAt = at + STAT_LENGTH + HASH_LENGTH[format];
    let nameAt = flagsAt + (body.readUInt16BE(flagsAt) & HAS_EXTENDED_FLAGS ? 4 : 2);
    let prefix = '';
    if (version === 4) {
      const previous = names.at(-1) ?? '';
      const dropped = readVarint(body, nameAt);
      check(dropped.value <= previous.length);
      prefix = previous.slice(0, previous.length - dropped.value);
      nameAt = dropped.end;
    }
    const nameEnd = text.indexOf('\0', nameAt);
    check(nameEnd >= 0);
    names.push(prefix + text.slice(nameAt, nameEnd));
    offsets.push(at);
    // Before version 4, NULs pad each entry to a multiple of eight bytes.
    at = version === 4 ? nameEnd + 1 : at + Math.ceil((nameEnd + 1 - at) / 8) * 8;
  }
  return { names, offsets, extensions: readExtensions(body, at) };
}

/**
 * The positions that are set in an EWAH bitmap: each marker word gives a run, and how many literal
 * words follow.
 */
function readBitmap(bytes: Buffer, limit: number): Set<number> {
  const positions = new Set<number>();
  const end = 8 + bytes.readUInt32BE(4) * 8;
  let position = 0;
  for (let at = 8; at < end; ) {
    const marker = bytes.readBigUInt64BE(at);
    at += 8;
    const runEnd = position + Number((marker >> 1n) & 0xffffffffn) * 64;
    if (marker & 1n) {
      check(runEnd <= limit);
      for (let i = position; i < runEnd; i++) {
        positions.add(i);
      }
    }
    position = runEnd;
    for (let literals = Number(marker >> 33n); literals > 0; literals--) {
      const word = bytes.readBigUInt64BE(at);
      for (let bit = 0; bit < 64; bit++) {
        if ((word >> BigInt(bit)) & 1n) {
          positions.add(position + bit);
        }
      }
      at += 8;
      position += 64;
    }
  }
  return positions;
}

/**
 * Every name in the index. One that ends in a slash stands for a whole folder of a sparse index.
 * `read` gives a file of the git folder. Throws a RangeError for what it does not understand.
 */
export function readGitIndex(read: (name: string) => Buffer, format: ObjectFormat): string[] {
  const { names, extensions } = parse(read('index'), format);
  const link = extensions.get('link');
  const sharedId = link?.toString('hex', 0, HASH_LENGTH[format]) ?? '';
  if (!link || /^0+$/.test(sharedId)) {
    return names;
  }
  const shared = parse(read(`sharedindex.${sharedId}`), format).names;
  const bitmaps = link.subarray(HASH_LENGTH[format]);
  const deleted = bitmaps.length > 0 ? readBitmap(bitmaps, shared.length) : new Set();
  // An entry without a name replaces a shared one, and keeps its name.
  return [
    ...shared.filter((_, position) => !deleted.has(position)),
    ...names.filter((name) => name !== ''),
  ];
}

export interface CheckedOut {
  readonly size: number;
  readonly mtime: number;
}

/**
 * By name, each file as git wrote it. Undefined if a change has been staged, which invalidates the
 * cached tree.
 */
export function readCheckedOut(
  file: Buffer,
  format: ObjectFormat,
): Map<string, CheckedOut> | undefined {
  const { names, offsets, extensions } = parse(file, format);
  const tree = extensions.get('TREE')?.toString('latin1', 0, 32);
  if (extensions.has('link') || !tree?.startsWith(`\0${names.length} `)) {
    return undefined;
  }
  const factsAt = (at: number): CheckedOut => {
    const seconds = file.readUInt32BE(at + MTIME_SECONDS_AT);
    const nanoseconds = file.readUInt32BE(at + MTIME_NANOSECONDS_AT);
    return { size: file.readUInt32BE(at + SIZE_AT), mtime: seconds * 1000 + nanoseconds / 1e6 };
  };
  return new Map(names.map((name, i) => [name, factsAt(offsets[i])]));
}
