// How a run of nodes is stored for searching. This is a stored format: changing it takes a migration.
//
// `names` is the names joined by newlines. An odd name (one with a line break, a decomposed accent or a
// byte that is not UTF-8) is an empty line there, and stands in `odd_names`, a JSON list of [index, name].
// `layout` is varints: the number of entries, then for each run of siblings the step from the last
// parent's id, their number, and for each of them its space on disk × 16 + its flags.
import { fromNative } from '../../values/bytes';
import { type EntryType, isFolder, typeOf } from '../../values/modes';
import { fold } from '../../values/paths';
import type { NodeRow, PackRow } from '../tables';
import { signatureOf } from './signature';

export const TYPES: readonly EntryType[] = ['file', 'dir', 'link', 'other'];
export const TYPE_FLAGS = 3;
export const LINKED_FLAG = 4;
/** Without this flag, the space is in blocks of 512 bytes. */
const IN_BYTES_FLAG = 8;

export type PackedNode = Pick<NodeRow, 'parent' | 'name' | 'mode' | 'disk' | 'device'>;
export type PackContent = Pick<PackRow, 'signature' | 'layout' | 'odd_names' | 'names'>;

export interface Layout {
  readonly parents: Uint32Array;
  readonly flags: Uint8Array;
  /** 0 for folders, whose totals change too often to be kept here. */
  readonly disks: Float64Array;
}

function isOdd(name: string): boolean {
  return /[^ -~]/.test(name) && (/[\n\r\u2028\u2029]/.test(name) || !name.isWellFormed() || fold(name) !== name);
}

export function flagsOf(node: PackedNode): number {
  return TYPES.indexOf(typeOf(node.mode)) | (node.device === null ? 0 : LINKED_FLAG);
}

function encodeLayout(nodes: readonly PackedNode[]): Buffer {
  const bytes: number[] = [];
  const put = (whole: number): void => {
    let value = whole;
    for (; value >= 128; value = Math.floor(value / 128)) bytes.push(128 | (value % 128));
    bytes.push(value);
  };
  put(nodes.length);
  for (let at = 0, previous = 0; at < nodes.length; ) {
    const { parent } = nodes[at];
    let end = at;
    while (end < nodes.length && nodes[end].parent === parent) end++;
    put(parent - previous);
    put(end - at);
    previous = parent;
    for (; at < end; at++) {
      const disk = isFolder(nodes[at].mode) ? 0 : nodes[at].disk;
      const inBlocks = disk % 512 === 0;
      const amount = inBlocks ? disk / 512 : disk;
      // The first byte is put together by itself, since amount × 16 may be too large to be exact.
      bytes.push((amount >= 8 ? 128 : 0) | ((amount % 8) << 4) | (inBlocks ? 0 : IN_BYTES_FLAG) | flagsOf(nodes[at]));
      if (amount >= 8) put(Math.floor(amount / 8));
    }
  }
  return Buffer.from(bytes);
}

export function encodePack(nodes: readonly PackedNode[]): PackContent {
  const odd: [number, string][] = [];
  const lines = nodes.map((node, index) => {
    const name = fromNative(node.name);
    if (!isOdd(name)) return name;
    odd.push([index, name]);
    return '';
  });
  const names = lines.join('\n');
  const searchable = odd.reduce((text, [, name]) => `${text}\n${fold(name)}`, names);
  return {
    signature: signatureOf(searchable),
    layout: encodeLayout(nodes),
    odd_names: odd.length > 0 ? JSON.stringify(odd) : null,
    names,
  };
}

/** A pack holds fewer than 16,384 entries, so their number takes two bytes at most. */
export function countIn(layout: Buffer): number {
  return layout[0] < 128 ? layout[0] : (layout[0] & 127) | (layout[1] << 7);
}

export function emptyLayout(count: number): Layout {
  const memory = new ArrayBuffer(count * 13);
  return {
    disks: new Float64Array(memory, 0, count),
    parents: new Uint32Array(memory, count * 8, count),
    flags: new Uint8Array(memory, count * 12, count),
  };
}

export function decodeLayout(bytes: Buffer): Layout {
  let position = 0;
  const take = (): number => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = bytes[position++];
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  };
  const layout = emptyLayout(take());
  const { parents, flags, disks } = layout;
  for (let at = 0, parent = 0; at < parents.length && position < bytes.length; ) {
    parent += take();
    for (const end = Math.min(at + take(), parents.length); at < end; at++) {
      const first = bytes[position++];
      const amount = ((first >> 4) & 7) + (first & 128 ? take() * 8 : 0);
      parents[at] = parent;
      flags[at] = first & (TYPE_FLAGS | LINKED_FLAG);
      disks[at] = first & IN_BYTES_FLAG ? amount : amount * 512;
    }
  }
  return layout;
}
