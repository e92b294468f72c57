// Large files and folders are few, and have partial indexes by each size, read by keyset paging.

import type { Connection } from '../../store/connection';
import type { NamedStatement, Params } from '../../store/statements';
import { fromNative } from '../../values/bytes';
import type { Measure } from '../../values/sizes';
import type { NodeKey } from '../schema/node-key';
import { type StoredText, statement } from '../schema/tables';

export type LargeKind = 'files' | 'folders';

/** What the partial indexes of the schema start at. */
const INDEXED_FROM: Record<LargeKind, number> = { files: 131_072, folders: 1_048_576 };

interface LargeRow {
  readonly parent: number;
  readonly name: StoredText;
  readonly amount: number;
}

type PageArgs = { min: number; max: number; limit: number; offset: number };

function inOrderOf(measure: Measure): Record<LargeKind, NamedStatement<LargeRow, PageArgs>> {
  const from = (table: 'nodes' | 'folders', min: number): NamedStatement<LargeRow, PageArgs> =>
    statement((q, $: Params<PageArgs>) =>
      q
        .selectFrom(table)
        .select(['parent', 'name', `${measure} as amount`])
        .where((eb) => eb.between(measure, $.min, $.max))
        .where(measure, '>=', min)
        .orderBy(measure, 'desc')
        .limit($.limit)
        .offset($.offset),
    );
  return {
    files: from('nodes', INDEXED_FROM.files),
    folders: from('folders', INDEXED_FROM.folders),
  };
}

const LARGEST_FIRST = { size: inOrderOf('size'), disk: inOrderOf('disk') };

export interface LargeKeys {
  readonly keys: NodeKey[];
  /** No entry that is still to come is larger than this. */
  readonly bound: number;
}

/** In pages that start small, since the first few rows are often all that is wanted. */
export function* largestFirst(
  db: Connection,
  kind: LargeKind,
  measure: Measure,
  minSize: number,
): Generator<LargeKeys> {
  let bound = Number.MAX_VALUE;
  // How many rows of exactly that size have been read.
  let ties = 0;
  for (let pageSize = 32; ; pageSize = Math.min(pageSize * 2, 512)) {
    const rows = db.all(LARGEST_FIRST[measure][kind], {
      min: minSize,
      max: bound,
      limit: pageSize,
      offset: ties,
    });
    const keys = rows.map(({ parent, name }) => ({ parent, name: fromNative(name) }));
    if (rows.length < pageSize) {
      yield { keys, bound: Math.max(minSize, INDEXED_FROM[kind]) - 1 };
      return;
    }
    const last = rows[pageSize - 1].amount;
    ties = (last === bound ? ties : 0) + rows.filter(({ amount }) => amount === last).length;
    bound = last;
    yield { keys, bound };
  }
}
