// A pack's entries are consecutive rows of `nodes`, and its folders consecutive rows of `folders`.
// So many of them can be read as one run from the first one's key.
import { type RawBuilder, sql } from 'kysely';
import type { Params } from '../../store/statements';
import { damagedCatalog } from '../schema/catalog-store';
import type { StoredText } from '../schema/tables';

export interface KeyArgs {
  parent: number;
  name: StoredText;
}
export type RunArgs = KeyArgs & { limit: number };

/** The rows from this key on. */
export function fromKey($: Params<KeyArgs>): RawBuilder<boolean> {
  return sql<boolean>`(parent, name) >= (${$.parent}, ${$.name})`;
}

export function missingRow(): never {
  throw damagedCatalog('its search index names an entry that is not there');
}
