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
      .orderBy(fileBound, 'desc'),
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
      .orderBy(folderBound, 'desc'),
  ),
};

export interface LargeRows {
  readonly rows: NodeRow[];
  /** No entry that is still to come has a size above this. */
  readonly bound: number;
}

/** In pages that start small, since the first few rows are often all that is wanted. */
export function* largestFirst(db: Connection, kind: LargeKind, atLeast: number): Generator<LargeRows> {
  let rows: NodeRow[] = [];
  let pageSize = 32;
  for (const row of db.each(LARGEST_FIRST[kind], atLeast)) {
    if (rows.push(row) < pageSize) continue;
    yield { rows, bound: row.bound };
    rows = [];
    pageSize = Math.min(pageSize * 2, 512);
  }
  yield { rows, bound: Math.max(atLeast, INDEXED_FROM[kind]) - 1 };
}
