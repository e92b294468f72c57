// Gives a few entries of a pack new metadata. Its names and its signature stay, no object is made
// for the other entries, and only the columns that differ are encoded again.
import { PACKED_COLUMNS } from '../schema/tables';
import { decodeColumn, encodeColumn, VarintReader } from './column-format';
import {
  decodeNames,
  encodeLayoutEntry,
  MAX_IN_PACK,
  type Pack,
  type PackedEntry,
} from './pack-format';

const column = new Float64Array(MAX_IN_PACK);

/** Where an entry is in its pack, and its bytes in the layout. */
interface Place {
  readonly index: number;
  readonly start: number;
  readonly end: number;
}

/** The places of as many of the entries as are found, up to the first that is not. */
function placesOf(pack: Pack, entries: readonly PackedEntry[]): Place[] {
  const names = decodeNames(pack);
  const reader = new VarintReader(pack.layout);
  const places: Place[] = [];
  let parent = 0;
  let runEnd = 0;
  for (let index = 0; index < pack.count && places.length < entries.length; index++) {
    if (index === runEnd) {
      parent += reader.read();
      runEnd += reader.read();
    }
    const start = reader.position;
    reader.read();
    const wanted = entries[places.length];
    if (parent === wanted.parent && names[index] === wanted.name) {
      places.push({ index, start, end: reader.position });
    }
  }
  return places;
}

/** The entries must be in key order. Undefined if the pack lacks one of them. */
export function patchPack(pack: Pack, entries: readonly PackedEntry[]): Pack | undefined {
  const places = placesOf(pack, entries);
  if (places.length < entries.length) {
    return undefined;
  }
  const pieces: Buffer[] = [];
  let copied = 0;
  places.forEach(({ start, end }, at) => {
    pieces.push(pack.layout.subarray(copied, start), encodeLayoutEntry(entries[at].metadata));
    copied = end;
  });
  const patched = { ...pack, layout: Buffer.concat([...pieces, pack.layout.subarray(copied)]) };

  for (const name of PACKED_COLUMNS) {
    const values = decodeColumn(pack[name], pack.count, column.subarray(0, pack.count));
    let differs = false;
    places.forEach(({ index }, at) => {
      const value = entries[at].metadata[name] ?? Number.NaN;
      differs ||= !Object.is(values[index], value);
      values[index] = value;
    });
    if (differs) {
      patched[name] = encodeColumn(values);
    }
  }
  return patched;
}
