// A pack's entries are consecutive rows of `nodes`, so many of them can be read as one run.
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
