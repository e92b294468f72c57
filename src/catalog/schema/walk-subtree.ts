// Reads a subtree depth first, with one recursive CTE. An ORDER BY in the recursive part makes
// SQLite's queue a priority queue. With the deepest row first, the rows that wait at any one depth
// are siblings, so ordering those by the sort key gives the order of the finished tree. Rows are
// streamed, and the queue holds only the siblings that wait along the current path.
import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { Connection } from '../../store/connection';
import type { NamedStatement, Params } from '../../store/statements';
import { fromNative } from '../../values/bytes';
import type { Entry, FolderEntry, Inode } from '../../values/entry';
import { FOLDER_BITS, TYPE_BITS } from '../../values/modes';
import { prefixOf } from '../../values/paths';
import type { Measure } from '../../values/sizes';
import { type ChildOrder, SORT_KEYS } from './children';
import { entryFromRows } from './nodes';
import { type NodeRow, type StoredText, statement } from './tables';

export interface SubtreeShape {
  readonly order: ChildOrder;
  readonly measure: Measure;
  /** How many levels below the root are read. */
  readonly depth: number;
  /** How many children of each folder are read. */
  readonly top: number;
  /** Smaller entries are left out. */
  readonly minSize: number;
  /** With this, a folder has only these children; undefined stands for none. */
  readonly namesIn?: (folderId: number) => ReadonlySet<string> | undefined;
}

export interface SubtreeRow {
  readonly entry: Entry;
  readonly depth: number;
  /** How many children it has before `top` and `minSize` apply; 0 if it is not entered. */
  readonly childCount: number;
  /** Their sum, if `top` or `minSize` may leave any out. */
  readonly childrenAmount: number;
}

type Args = { root: number; depth: number; top: number; minSize: number };

/** What the text of the statement depends on. */
interface Variant {
  readonly order: ChildOrder;
  readonly measure: Measure;
  readonly isCut: boolean;
  readonly isFiltered: boolean;
}

/** Rows come as arrays, which are made several times faster than objects of this width. */
type Row = [
  depth: number,
  parent: number,
  name: StoredText,
  mode: number,
  size: number,
  disk: number,
  mtime: number | null,
  created: number | null,
  accessed: number | null,
  uid: number | null,
  gid: number | null,
  inode: Inode,
  links: number,
  device: number | null,
  id: number | null,
  items: number,
  unread: number,
  omitted: number,
  /** For a folder that is entered, its children's count and sum, as JSON. */
  summary: string | null,
];

function entryOfRow(row: Row, prefix: string): Entry {
  const node: NodeRow = {
    parent: row[1],
    name: row[2],
    mode: row[3],
    size: row[4],
    disk: row[5],
    mtime: row[6],
    created: row[7],
    accessed: row[8],
    uid: row[9],
    gid: row[10],
    inode: row[11],
    links: row[12],
    device: row[13],
  };
  const id = row[14];
  if (id === null) {
    return entryFromRows(node, undefined, prefix);
  }
  const { size, disk } = node;
  const totals = { id, size, disk, items: row[15], unread: row[16], omitted: row[17] };
  return entryFromRows(node, totals, prefix);
}

const ENTRY_COLUMNS = [
  'child.parent as parent',
  'child.name as name',
  'child.mode',
  sql`coalesce(totals.size, child.size)`.as('size'),
  sql`coalesce(totals.disk, child.disk)`.as('disk'),
  'child.mtime as mtime',
  'child.created',
  'child.accessed',
  'child.uid',
  'child.gid',
  'child.inode',
  'child.links',
  'child.device',
  'totals.id',
  'totals.items as items',
  'totals.unread',
  'totals.omitted',
] as const;

const IS_TOTALS_OF_CHILD = sql.raw<SqlBool>(`
  totals.parent = iif(child.mode & ${TYPE_BITS} = ${FOLDER_BITS}, child.parent, null)
  and totals.name = child.name`);

/** The order of the queue, by the CTE's columns. A file has no `items`, and so comes last. */
function queueOrder(order: ChildOrder): RawBuilder<unknown> {
  const key = order === 'name' ? '' : `${order} desc, `;
  return sql.raw(`order by depth desc, ${key}name`);
}

function build({ order, measure, isCut, isFiltered }: Variant): NamedStatement<unknown, Args> {
  return statement((q, $: Params<Args>) => {
    const amount = SORT_KEYS[measure];
    const key = SORT_KEYS[order];
    const isEntered = sql<SqlBool>`tree.items > 0 and tree.depth < ${$.depth}`;
    const children = q
      .selectFrom('nodes')
      .where(sql<SqlBool>`nodes.parent = tree.id`)
      .$if(isFiltered, (all) => all.where(sql<SqlBool>`is_wanted(nodes.parent, nodes.name)`));
    const shownNames = (key ? children.orderBy(key, 'desc') : children)
      .where(sql<SqlBool>`(${$.minSize} <= 0 or ${amount} >= ${$.minSize})`)
      .orderBy('name')
      .limit($.top)
      .select('name');
    const count = isFiltered
      ? sql`count_wanted(tree.id)`
      : children.select(sql`count(*)`.as('count'));
    const countAndSum = children.select(sql`json_array(count(*), total(${amount}))`.as('both'));

    const root = q
      .selectFrom('folders as totals')
      .innerJoin('nodes as child', (join) =>
        join.onRef('child.parent', '=', 'totals.parent').onRef('child.name', '=', 'totals.name'),
      )
      .where('totals.id', '=', $.root)
      .select([sql`0`.as('depth'), ...ENTRY_COLUMNS]);
    // A cross join fixes the order of the loops.
    const below = q
      .selectFrom(sql`tree`.as('tree'))
      .crossJoin('nodes as child')
      .leftJoin('folders as totals', (join) => join.on(IS_TOTALS_OF_CHILD))
      .where(isEntered)
      .where(sql<SqlBool>`child.parent = tree.id`)
      .$if(isFiltered, (all) => all.where(sql<SqlBool>`count_wanted(tree.id) > 0`))
      .$if(isCut, (all) => all.where('child.name', 'in', shownNames))
      .$if(isFiltered && !isCut, (all) =>
        all.where(sql<SqlBool>`is_wanted(child.parent, child.name)`),
      )
      .select([sql`tree.depth + 1`.as('depth'), ...ENTRY_COLUMNS]);

    // The sum costs a look-up for each subfolder, so it is taken only where rows may be left out.
    const countAlone = sql`json_array(${count}, 0)`;
    const mayLeaveOut = sql`${$.minSize} > 0 or tree.items > ${$.top}`;
    const summary = isCut ? sql`iif(${mayLeaveOut}, ${countAndSum}, ${countAlone})` : countAlone;
    return q
      .withRecursive('tree', () =>
        root.unionAll(below.$castTo<never>()).modifyEnd(queueOrder(order)),
      )
      .selectFrom('tree')
      .selectAll()
      .select(sql`iif(${isEntered}, ${summary}, null)`.as('summary'));
  });
}

const statements = new Map<string, NamedStatement<unknown, Args>>();

function statementFor(variant: Variant): NamedStatement<unknown, Args> {
  const key = JSON.stringify(variant);
  const built = statements.get(key) ?? build(variant);
  statements.set(key, built);
  return built;
}

/** SQLite asks about one folder many times in a row, so the last answer is remembered. */
function defineFilter(db: Connection, namesIn: NonNullable<SubtreeShape['namesIn']>): void {
  let last: { folderId: number; names: ReadonlySet<string> | undefined } | undefined;
  const wantedIn = (folderId: number): ReadonlySet<string> | undefined => {
    if (last?.folderId !== folderId) {
      last = { folderId, names: namesIn(folderId) };
    }
    return last.names;
  };
  db.sqlite.function('count_wanted', (folderId: number) => wantedIn(folderId)?.size ?? 0);
  db.sqlite.function('is_wanted', (folderId: number, name: StoredText) =>
    wantedIn(folderId)?.has(fromNative(name)) ? 1 : 0,
  );
}

/** The root comes first. Nothing can be written on the connection until the iteration ends. */
export function* walkSubtree(
  db: Connection,
  root: FolderEntry,
  shape: SubtreeShape,
): Generator<SubtreeRow> {
  const { order, measure, minSize, namesIn } = shape;
  if (namesIn) {
    defineFilter(db, namesIn);
  }
  const isCut = shape.top !== Infinity || minSize > 0;
  const top = Math.min(Math.max(0, shape.top), Number.MAX_SAFE_INTEGER);
  const select = statementFor({ order, measure, isCut, isFiltered: namesIn !== undefined });
  const args = { root: root.folder.id, depth: shape.depth, top, minSize };
  // By depth: what stands before the names of the open folder's entries.
  const prefixes: string[] = [];
  for (const row of db.eachAsArray(select, args) as Iterable<Row>) {
    const depth = row[0];
    const summary = row[18];
    const entry = depth === 0 ? root : entryOfRow(row, prefixes[depth - 1]);
    if (summary === null) {
      yield { entry, depth, childCount: 0, childrenAmount: 0 };
      continue;
    }
    const [childCount, childrenAmount] = JSON.parse(summary);
    prefixes[depth] = prefixOf(entry.path);
    yield { entry, depth, childCount, childrenAmount };
  }
}
