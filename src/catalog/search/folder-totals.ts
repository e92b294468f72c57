// The totals of a selection's folders. They change too often to be kept in packs.
import { type RawBuilder, sql } from 'kysely';
import type { Connection } from '../../store/connection';
import type { NamedStatement, Params } from '../../store/statements';
import { type FolderTotals, folderIn } from '../schema/nodes';
import { statement } from '../schema/tables';
import type { Selection } from './batch';
import { fromKey, missingRow, type RunArgs } from './row-runs';

const ALL_TOTALS = ['id', 'size', 'disk', 'items', 'unread', 'omitted'] as const;
type Total = 'size' | 'disk' | 'items';
type RunStatement = NamedStatement<{ list: string }, RunArgs>;

/** With fewer folders, looking each up is quicker than reading a run. */
const MIN_FOLDERS_IN_RUN = 4;

/** Gives a JSON list with one `item` for each folder of a run. */
function selectRun(
  columns: readonly (keyof FolderTotals)[],
  item: () => RawBuilder<unknown>,
): RunStatement {
  return statement((q, $: Params<RunArgs>) =>
    q
      .selectFrom(
        q
          .selectFrom('folders')
          .select(columns)
          .where(fromKey($))
          .orderBy('parent')
          .orderBy('name')
          .limit($.limit)
          .as('run'),
      )
      .select(sql<string>`json_group_array(${item()})`.as('list')),
  );
}

const selectAll = selectRun(ALL_TOTALS, () => sql.raw(`json_array(${ALL_TOTALS.join(', ')})`));
const selectOne: Record<Total, RunStatement> = {
  size: selectRun(['size'], () => sql`size`),
  disk: selectRun(['disk'], () => sql`disk`),
  items: selectRun(['items'], () => sql`items`),
};

/** A value for each selected folder, and that folder's place in the selection. */
interface FolderValues<Value> {
  readonly places: readonly number[];
  readonly values: readonly Value[];
}

function readFolders<Value>(
  db: Connection,
  { batch, at }: Selection,
  run: RunStatement,
  valueOfRow: (row: FolderTotals) => Value,
): FolderValues<Value> {
  const places: number[] = [];
  // Numbered from the first selected folder, counting the batch's unselected folders too.
  const rowNumbers: number[] = [];
  for (let i = at[0], place = 0, rows = 0; place < at.length; i++) {
    const isFolder = batch.type(i) === 'dir';
    if (i === at[place] && isFolder) {
      places.push(place);
      rowNumbers.push(rows);
    }
    rows += isFolder && places.length > 0 ? 1 : 0;
    place += i === at[place] ? 1 : 0;
  }
  const { parents } = batch.layout;
  if (batch.rows || places.length < MIN_FOLDERS_IN_RUN) {
    const rows = places.map((place) => folderIn(db, parents[at[place]], batch.key(at[place])));
    return { places, values: rows.map((row) => valueOfRow(row ?? missingRow())) };
  }
  const first = at[places[0]];
  const limit = rowNumbers[places.length - 1] + 1;
  const [list] = db.column(run, { parent: parents[first], name: batch.key(first), limit });
  const values: Value[] = JSON.parse(list);
  return { places, values: rowNumbers.map((number) => values[number] ?? missingRow()) };
}

export function readTotal(
  db: Connection,
  selection: Selection,
  total: Total,
): FolderValues<number> {
  return readFolders(db, selection, selectOne[total], (row) => row[total]);
}

/** By the folders' places in the selection. */
export function readTotals(db: Connection, selection: Selection): Map<number, FolderTotals> {
  const { places, values } = readFolders(db, selection, selectAll, (row) =>
    ALL_TOTALS.map((column) => row[column]),
  );
  return new Map(
    values.map(([id, size, disk, items, unread, omitted], n) => [
      places[n],
      { id, size, disk, items, unread, omitted },
    ]),
  );
}
