import { type RawBuilder, sql } from 'kysely';
import type { Connection } from '../../store/connection';
import type { Params } from '../../store/statements';
import { decodeBytes } from '../../values/bytes';
import { type FolderRow, statement } from '../schema/tables';

/** What a scan needs to know of a folder that the catalog has. */
export type ScannedFolder = Pick<
  FolderRow,
  'id' | 'items' | 'omitted' | 'mounted' | 'fingerprint' | 'times_hash'
>;

const NUMBERS = [
  'parent',
  'id',
  'items',
  'omitted',
  'mounted',
  'fingerprint',
  'times_hash',
] as const;

function columnAsArray(column: string): RawBuilder<unknown> {
  return sql`${sql.lit(column)}, json_group_array(${sql.ref(column)})`;
}

// As two long values, since making an object of each row in SQLite's binding is the slow part.
const selectSubfolders = statement((q, $: Params<{ parents: string }>) =>
  q
    .selectFrom('folders')
    .select([
      sql<string>`json_object(${sql.join(NUMBERS.map(columnAsArray))})`.as('columns'),
      sql<Buffer | null>`cast(group_concat(name, '/') as blob)`.as('names'),
    ])
    .where('parent', 'in', sql<number>`(select value from json_each(${$.parents}))`),
);

export function knownSubfolders(
  db: Connection,
  parentIds: readonly number[],
): (ScannedFolder & { parent: number; name: string })[] {
  if (parentIds.length === 0) {
    return [];
  }
  const [found] = db.all(selectSubfolders, { parents: JSON.stringify(parentIds) });
  const names = found.names ? decodeBytes(found.names).split('/') : [];
  const columns: Record<(typeof NUMBERS)[number], number[]> = JSON.parse(found.columns);
  return names.map((name, index) => ({
    parent: columns.parent[index],
    id: columns.id[index],
    items: columns.items[index],
    omitted: columns.omitted[index],
    mounted: columns.mounted[index],
    fingerprint: columns.fingerprint[index],
    times_hash: columns.times_hash[index],
    name,
  }));
}
