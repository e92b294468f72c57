import { type RawBuilder, sql } from 'kysely';
import type { Connection } from '../../store/connection';
import type { NamedStatement, Params } from '../../store/statements';
import type { Entry, ListedEntry } from '../../values/entry';
import type { Path } from '../../values/paths';
import type { Measure } from '../../values/sizes';
import { damagedCatalog } from '../schema/catalog-store';
import { FolderPaths } from '../schema/folder-paths';
import type { NodeKey } from '../schema/node-key';
import { entryOf, type FolderTotals, folderIn, nodeIn, summaryOf } from '../schema/nodes';
import { type NodeRow, PACKED_COLUMNS, type StoredText, statement } from '../schema/tables';
import type { Batch, Selection } from './batch';
import { decodeColumn } from './column-format';
import { MAX_IN_PACK, orNull } from './pack-format';

const COLUMNS = ['mode', 'size', 'mtime', 'created', 'accessed', 'uid', 'gid', 'inode'] as const;
export type Column = (typeof COLUMNS)[number];

export interface KeyArgs {
  parent: number;
  name: StoredText;
}
type RunArgs = KeyArgs & { limit: number };

/** The rows of `nodes` from this key on. */
export function fromKey($: Params<KeyArgs>): RawBuilder<boolean> {
  return sql<boolean>`(parent, name) >= (${$.parent}, ${$.name})`;
}

const selectRun = statement((q, $: Params<RunArgs>) =>
  q
    .selectFrom('nodes')
    .selectAll()
    .where(fromKey($))
    .orderBy('parent')
    .orderBy('name')
    .limit($.limit),
);
const selectColumn = Object.fromEntries(
  COLUMNS.map((column) => [
    column,
    statement((q, $: Params<RunArgs>) =>
      q
        .selectFrom(
          q
            .selectFrom('nodes')
            .select(column)
            .where(fromKey($))
            .orderBy('parent')
            .orderBy('name')
            .limit($.limit)
            .as('run'),
        )
        .select(sql`json_group_array(${sql.ref(column)})`.as('list')),
    ),
  ]),
) as Record<Column, NamedStatement<{ list: string }, RunArgs>>;

const selectTotals = statement((q, $: Params<RunArgs>) =>
  q
    .selectFrom(
      q
        .selectFrom('folders')
        .selectAll()
        .where(fromKey($))
        .orderBy('parent')
        .orderBy('name')
        .limit($.limit)
        .as('run'),
    )
    .select(
      sql<string>`json_group_array(json_array(id, size, disk, items, unread, omitted))`.as('list'),
    ),
);

const MIN_TOTALS_IN_RUN = 4;
/**
 * About how many rows, or single values, can be read in a run in the time it takes to look one row
 * up.
 */
const ROWS_PER_LOOKUP = 3;
const VALUES_PER_LOOKUP = 30;

/** Reused for every column. */
const decoded = new Float64Array(MAX_IN_PACK);

function spanOf({ at }: Selection): number {
  return at[at.length - 1] - at[0] + 1;
}

/** Reads attributes of the selected entries, in their order: from the pack if it has them. */
export class Columns {
  readonly folders: FolderPaths;

  constructor(readonly db: Connection) {
    this.folders = new FolderPaths(db);
  }

  rows(selection: Selection): NodeRow[] {
    const { batch, at } = selection;
    const { rows } = batch;
    if (rows) {
      return at.map((i) => rows[i]);
    }
    if (at.length === 0) {
      return [];
    }
    const { parents } = batch.layout;
    const span = spanOf(selection);
    const run =
      at.length * ROWS_PER_LOOKUP > span
        ? this.db.all(selectRun, { parent: parents[at[0]], name: batch.key(at[0]), limit: span })
        : undefined;
    return at.map(
      (i) => (run ? run[i - at[0]] : nodeIn(this.db, parents[i], batch.key(i))) ?? missingRow(),
    );
  }

  values<Name extends Column>(selection: Selection, column: Name): NodeRow[Name][] {
    const { batch, at } = selection;
    const encoded = column === 'inode' || at.length === 0 ? undefined : batch.encodedColumn(column);
    if (encoded) {
      const values = decodeColumn(encoded, batch.count, decoded);
      return at.map((i) => orNull(values[i])) as NodeRow[Name][];
    }
    if (batch.rows || at.length < 2 || at.length * VALUES_PER_LOOKUP < spanOf(selection)) {
      return this.rows(selection).map((row) => row[column]);
    }
    const [list] = this.db.column(selectColumn[column], {
      parent: batch.layout.parents[at[0]],
      name: batch.key(at[0]),
      limit: spanOf(selection),
    });
    const run: NodeRow[Name][] = JSON.parse(list);
    return run.length === at.length ? run : at.map((i) => run[i - at[0]]);
  }

  /** Lengths or space on disk, with 0 for folders. */
  ownAmounts(selection: Selection, measure: Measure): number[] {
    if (measure === 'size') {
      return this.values(selection, 'size');
    }
    const { disks } = selection.batch.layout;
    return selection.at.map((i) => disks[i]);
  }

  /** Likewise, with folders' totals. */
  amounts(selection: Selection, measure: Measure): number[] {
    const amounts = this.ownAmounts(selection, measure);
    for (const [place, totals] of this.totals(selection)) {
      amounts[place] = totals[measure];
    }
    return amounts;
  }

  /** Of the selected folders, by their places in the selection. */
  totals({ batch, at }: Selection): Map<number, FolderTotals> {
    const { parents } = batch.layout;
    const places: number[] = [];
    for (let place = 0; place < at.length; place++) {
      if (batch.type(at[place]) === 'dir') {
        places.push(place);
      }
    }
    const keyAt = (place: number): NodeKey => ({
      parent: parents[at[place]],
      name: batch.key(at[place]),
    });
    if (batch.rows || places.length < MIN_TOTALS_IN_RUN) {
      return new Map(
        places.map((place) => {
          const { parent, name } = keyAt(place);
          return [place, folderIn(this.db, parent, name) ?? missingRow()];
        }),
      );
    }
    // The pack's folders are in the same order as their rows in `folders`.
    const rowNumbers = folderNumbers(
      batch,
      places.map((place) => at[place]),
    );
    const [list] = this.db.column(selectTotals, {
      ...keyAt(places[0]),
      limit: rowNumbers[places.length - 1] + 1,
    });
    const run: number[][] = JSON.parse(list);
    return new Map(
      places.map((place, n) => {
        const [id, size, disk, items, unread, omitted] = run[rowNumbers[n]] ?? missingRow();
        return [place, { id, size, disk, items, unread, omitted }];
      }),
    );
  }

  paths(selection: Selection): Path[] {
    const { batch, at } = selection;
    const parents = at.length === 0 ? [] : batch.parentsAt(at);
    let parent = -1;
    let prefix = '';
    return at.map((i, place) => {
      if (parents[place] !== parent) {
        parent = parents[place];
        prefix = this.folders.prefix(parent);
      }
      return (prefix + batch.key(i)) as Path;
    });
  }

  listed(selection: Selection): ListedEntry[] {
    const { batch, at } = selection;
    if (!batch.encodedColumn('mode')) {
      return this.entries(selection);
    }
    const [mode, uid, gid, size, mtime, created, accessed] = PACKED_COLUMNS.map((column) =>
      this.values(selection, column),
    );
    const { disks } = batch.layout;
    const paths = this.paths(selection);
    const folders = this.totals(selection);
    return at.map((i, place) => {
      const type = batch.type(i);
      const totals = type === 'dir' ? folders.get(place) : undefined;
      return {
        path: paths[place],
        name: batch.name(i),
        type,
        mode: mode[place] as number,
        size: totals?.size ?? (size[place] as number),
        disk: totals?.disk ?? disks[i],
        mtime: mtime[place],
        created: created[place],
        accessed: accessed[place],
        uid: uid[place],
        gid: gid[place],
        folder: totals && summaryOf(totals),
      };
    });
  }

  entries(selection: Selection): Entry[] {
    return this.rows(selection).map((row) =>
      entryOf(this.db, row, this.folders.prefix(row.parent)),
    );
  }
}

/** Numbers these folders from 0 at the first, counting the batch's unselected folders too. */
function folderNumbers(batch: Batch, positions: readonly number[]): number[] {
  let count = 0;
  let i = positions[0];
  return positions.map((position) => {
    for (; i < position; i++) {
      count += batch.type(i) === 'dir' ? 1 : 0;
    }
    return count;
  });
}

function missingRow(): never {
  throw damagedCatalog('its search index names an entry that is not there');
}
