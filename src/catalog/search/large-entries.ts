// Large files and large folders are indexed by the greater of their two sizes, which bounds either one.
import { sql } from 'kysely';
import type { Connection } from '../../store/connection';
import { ARG } from '../../store/statements';
import { type NodeRow, statement } from '../tables';

export type LargeKind = 'files' | 'folders';

/** What the partial indexes of the schema start at. */
export const INDEXED_FROM: Record<LargeKind, number> = { files: 65_536, folders: 1_048_576 };

const fileBound = sql<number>`max(size, disk)`;
const folderBound = sql<number>`max(folders.size, folders.disk)`;

const LARGEST_FIRST = {
  files: statement((q) =>
    q
      .selectFrom('nodes')
      .selectAll()
      .select(fileBound.as('bound'))
      .where(fileBound, '>=', ARG)
      .where(fileBound, '>=', INDEXED_FROM.files)
      .where(fileBound, '<=', ARG)
      .orderBy(fileBound, 'desc')
      .limit(ARG)
      .offset(ARG),
  ),
  folders: statement((q) =>
    q
      .selectFrom('folders')
      .crossJoin('nodes')
      .selectAll('nodes')
      .select(folderBound.as('bound'))
      .whereRef('nodes.parent', '=', 'folders.parent')
      .whereRef('nodes.name', '=', 'folders.name')
      .where(folderBound, '>=', ARG)
      .where(folderBound, '>=', INDEXED_FROM.folders)
      .where(folderBound, '<=', ARG)
      .orderBy(folderBound, 'desc')
      .limit(ARG)
      .offset(ARG),
  ),
};

export interface LargeRows {
  readonly rows: NodeRow[];
  /** No entry that is still to come has a size above this. */
  readonly bound: number;
}

/** In pages that start small, since the first few rows are often all that is wanted. */
export function* largestFirst(db: Connection, kind: LargeKind, atLeast: number): Generator<LargeRows> {
  let bound = Number.MAX_VALUE;
  // How many rows with exactly that bound have been read.
  let ties = 0;
  for (let pageSize = 32; ; pageSize = Math.min(pageSize * 2, 512)) {
    const rows = db.all(LARGEST_FIRST[kind], atLeast, bound, pageSize, ties);
    if (rows.length < pageSize) {
      yield { rows, bound: Math.max(atLeast, INDEXED_FROM[kind]) - 1 };
      return;
    }
    const last = rows[pageSize - 1].bound;
    ties = (last === bound ? ties : 0) + rows.filter((row) => row.bound === last).length;
    bound = last;
    yield { rows, bound };
  }
}
