import { allOf, asksForFolders, conjunctsOf, type Query, type Term, type TermOf } from '../../query/query';
import { TimeLimit } from '../../query/time-limit';
import type { Connection } from '../../store/connection';
import { inChunks } from '../../values/collections';
import type { Entry, FolderEntry } from '../../values/entry';
import { isBelow, isWithin } from '../../values/paths';
import { folderAt } from '../lookup';
import { nodeIn, nodesIn } from '../nodes';
import { type LiveRoot, liveRoots } from '../roots';
import { subtreeIds } from '../subtrees';
import { type NodeRow, TOP } from '../tables';
import { Batch, countSelected, keep, type Selection } from './batch';
import { Columns } from './columns';
import { type LargeKind, largestFirst } from './large-entries';
import { shelfOf } from './pack-shelf';
import { type NodeKey, Ranking } from './ranking';
import { Selector } from './selector';
import { sieveFor } from './signature';

/** The matches of one step of a search: a millisecond or two of work. It may be empty. */
export type Step = readonly Selection[];

const PACKS_PER_STEP = 16;
/** Above this size, files are few enough that the index of large ones beats reading the packs. */
const RARE_SIZE = 1 << 20;
/** Likewise, a folder with fewer entries than this is quicker to search whole. */
const SMALL_SCOPE = 20_000;
/** How far down the index to look for the largest matches, before searching everything instead. */
const MOST_LARGE_ROWS = 1500;

interface Scope {
  readonly term: TermOf<'in'>;
  readonly folder: FolderEntry | undefined;
}

/** One query against one state of the catalog. It chooses how to reach the matches; `Selector` decides them. */
export class Search {
  readonly columns: Columns;
  private readonly selector: Selector;
  private readonly roots: readonly LiveRoot[];
  private readonly conjuncts: readonly Term[];
  /** The smallest folder that every match must be in. */
  private readonly scope: Scope | undefined;

  constructor(
    private readonly db: Connection,
    readonly query: Query,
    timeLimit: TimeLimit = new TimeLimit(),
  ) {
    this.columns = new Columns(db);
    this.selector = new Selector(this.columns, timeLimit, query.term);
    this.roots = liveRoots(db);
    this.conjuncts = conjunctsOf(query.term);
    [this.scope] = this.conjuncts
      .flatMap((term) => (term.kind === 'in' ? [{ term, folder: folderAt(db, term.folder, this.roots) }] : []))
      .sort((a, b) => itemsIn(a) - itemsIn(b));
  }

  /** The matches, in the query's order and up to its limit. */
  *steps(): Generator<Step> {
    if (this.query.order) {
      const ranking = yield* this.rank();
      for (const keys of inChunks(ranking.first(Infinity), 512)) yield [Batch.ofRows(rowsAt(this.db, keys)).all];
      return;
    }
    let left = this.query.limit ?? Infinity;
    for (const step of this.unordered()) {
      if (countSelected(step) < left) {
        left -= countSelected(step);
        yield step;
        continue;
      }
      yield step.map((selection) => keep(selection, () => left-- > 0));
      return;
    }
  }

  *entries(): Generator<Entry[]> {
    for (const step of this.steps()) yield step.flatMap((selection) => this.columns.entries(selection));
  }

  /** Every match, whatever the query's order and limit. */
  *unordered(): Generator<Step> {
    const [sized] = this.conjuncts.filter((term) => term.kind === 'size').sort((a, b) => b.least - a.least);
    const kind = this.onlyKind();
    if (kind && sized?.least >= RARE_SIZE && !this.hasSmallScope()) {
      for (const { rows } of largestFirst(this.db, kind, sized.measure, sized.least))
        yield this.select(this.query.term, [Batch.ofRows(rows).all]);
    } else {
      yield this.select(this.query.term, [Batch.ofRows(nodesIn(this.db, TOP)).all]);
      yield* this.throughPacks();
    }
  }

  private select(term: Term, given: readonly Selection[]): Step {
    return this.selector.select(term, given).filter(({ at }) => at.length > 0);
  }

  private hasSmallScope(): boolean {
    return this.scope !== undefined && itemsIn(this.scope) < SMALL_SCOPE;
  }

  /** Which index of large entries, if either, holds every kind of entry that can match. */
  private onlyKind(): LargeKind | undefined {
    const type = this.conjuncts.find((term) => term.kind === 'type')?.type;
    if (type) return type === 'dir' ? 'folders' : 'files';
    return this.conjuncts.some((term) => term.kind === 'size') && !asksForFolders(this.query.term)
      ? 'files'
      : undefined;
  }

  private *throughPacks(): Generator<Step> {
    const folderIds = this.scope && this.folderIdsIn(this.scope);
    const rest = allOf(this.conjuncts.filter((term) => term !== this.scope?.term));
    const shelf = shelfOf(this.db);
    for (const ids of inChunks(shelf.candidates(sieveFor(rest), folderIds), PACKS_PER_STEP)) {
      const whole = ids.map((id) => shelf.batch(id).all);
      yield this.select(rest, folderIds ? whole.map((selection) => inFolders(selection, folderIds)) : whole);
    }
  }

  /** Undefined where the scope is the whole catalog. */
  private folderIdsIn({ term, folder }: Scope): Set<number> | undefined {
    if (this.roots.every((root) => isWithin(root.path, term.folder))) return undefined;
    const nested = this.roots.filter((root) => isBelow(root.path, term.folder)).map((root) => root.folderId);
    return new Set([...(folder ? [folder.folder.id] : []), ...nested].flatMap((id) => subtreeIds(this.db, id)));
  }

  /** Yields nothing but the chance to do something else. The query must have an order. */
  private *rank(): Generator<Step, Ranking> {
    const { order, limit, term } = this.query as Required<Query>;
    const kind = this.onlyKind();
    if (kind && limit && order.descending && (order.key === 'size' || order.key === 'disk') && !this.hasSmallScope()) {
      const ranking = new Ranking(this.columns, order, limit);
      let read = 0;
      for (const { rows, bound } of largestFirst(this.db, kind, order.key, 0)) {
        for (const selection of this.select(term, [Batch.ofRows(rows).all])) ranking.add(selection);
        if (ranking.isSettledAbove(bound)) return ranking;
        read += rows.length;
        if (read > MOST_LARGE_ROWS + limit * 2) break;
        yield [];
      }
    }
    const ranking = new Ranking(this.columns, order, limit);
    for (const step of this.unordered()) {
      for (const selection of step) ranking.add(selection);
      yield [];
    }
    return ranking;
  }
}

/** Entries that have left the catalog since their keys were taken are dropped. */
export function rowsAt(db: Connection, keys: readonly NodeKey[]): NodeRow[] {
  return keys.flatMap(({ parent, name }) => nodeIn(db, parent, name) ?? []);
}

function itemsIn(scope: Scope): number {
  return scope.folder?.folder.items ?? 0;
}

function inFolders(selection: Selection, folderIds: ReadonlySet<number>): Selection {
  const { parents } = selection.batch.layout;
  let parent = TOP;
  let inside = false;
  return keep(selection, (i) => {
    if (parents[i] !== parent) {
      parent = parents[i];
      inside = folderIds.has(parent);
    }
    return inside;
  });
}
