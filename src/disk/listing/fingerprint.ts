// A folder's fingerprint is a hash of all that the catalog keeps of the folder and its direct
// entries, but of a subfolder only its name. While it is the same, a refresh neither sends nor
// compares them. It is a sum of one hash for each entry, so that it does not depend on the order in
// which the file system lists them.
import type { Omission } from '../../values/entry';
import { Hash } from '../../values/hash';
import { isFolder } from '../../values/modes';
import type { EntryRows } from './entry-rows';
import { ACCESSED, CHANGED, MODE, ROW_LENGTH } from './stat-row';

/** The folder's own row is at the index `first`, and all later ones are its entries. */
export function fingerprintOf(
  { rows, words, names, starts, count }: EntryRows,
  first: number,
  omissions: readonly Omission[],
): number {
  const hash = new Hash();
  let sumLow = 0;
  let sumHigh = 0;
  for (let index = first; index < count; index++) {
    hash.bytes(names, starts[index], starts[index + 1]);
    const row = index * ROW_LENGTH;
    const folder = isFolder(rows[row + MODE]);
    // A subfolder's metadata is in its own fingerprint.
    const columns = folder && index > first ? 0 : ROW_LENGTH;
    for (let column = 0; column < columns; column++) {
      // The catalog keeps no change time, and scanning a folder changes its access time.
      if (column !== CHANGED && !(folder && column === ACCESSED)) {
        hash.word(words[(row + column) * 2]).word(words[(row + column) * 2 + 1]);
      }
    }
    sumLow = (sumLow + hash.low) | 0;
    sumHigh = (sumHigh + hash.high) | 0;
    hash.reset();
  }
  for (const { name, reason } of omissions) {
    hash.text(name).text(reason);
    sumLow = (sumLow + hash.low) | 0;
    sumHigh = (sumHigh + hash.high) | 0;
    hash.reset();
  }
  return hash.word(sumLow).word(sumHigh).value;
}
