// Large files and large folders are few, and have indexes of their own by each of their sizes.
import type { Connection } from '../../store/connection';
import { ARG, type Statement } from '../../store/statements';
import type { Measure } from '../../values/sizes';
import { type NodeRow, statement } from '../tables';

export type LargeKind = 'files' | 'folders';

/** What the partial indexes of the schema start at. */
const INDEXED_FROM: Record<LargeKind, number> = { files: 131_072, folders: 1_048_576 };

function inOrderOf(measure: Measure): Record<LargeKind, Statement<NodeRow & { amount: number }>> {
  const total = `folders.${measure}` as const;
  return {
    files: statement((q) =>
      q
        .selectFrom('nodes')
        .selectAll()
        .select(`${measure} as amount`)
        .where((eb) => eb.between(measure, ARG, ARG))
        .where(measure, '>=', INDEXED_FROM.files)
        .orderBy(measure, 'desc')
        .limit(ARG)
        .offset(ARG),
    ),
    folders: statement((q) =>
      q
        .selectFrom('folders')
        .crossJoin('nodes')
        .selectAll('nodes')
        .select(`${total} as amount`)
        .whereRef('nodes.parent', '=', 'folders.parent')
        .whereRef('nodes.name', '=', 'folders.name')
        .where((eb) => eb.between(total, ARG, ARG))
        .where(total, '>=', INDEXED_FROM.folders)
        .orderBy(total, 'desc')
        .limit(ARG)
        .offset(ARG),
    ),
  };
}

const LARGEST_FIRST = { size: inOrderOf('size'), disk: inOrderOf('disk') };

export interface LargeRows {
  readonly rows: NodeRow[];
  /** No entry that is still to come is larger than this. */
  readonly bound: number;
}

/** In pages that start small, since the first few rows are often all that is wanted. */
export function* largestFirst(
  db: Connection,
  kind: LargeKind,
  measure: Measure,
  atLeast: number,
): Generator<LargeRows> {
  let bound = Number.MAX_VALUE;
  // How many rows of exactly that size have been read.
  let ties = 0;
  for (let pageSize = 32; ; pageSize = Math.min(pageSize * 2, 512)) {
    const rows = db.all(LARGEST_FIRST[measure][kind], atLeast, bound, pageSize, ties);
    if (rows.length < pageSize) {
      yield { rows, bound: Math.max(atLeast, INDEXED_FROM[kind]) - 1 };
      return;
    }
    const last = rows[pageSize - 1].amount;
    ties = (last === bound ? ties : 0) + rows.filter(({ amount }) => amount === last).length;
    bound = last;
    yield { rows, bound };
  }
}
