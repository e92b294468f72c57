import type { Catalog } from '../../catalog/catalog';
import { keep } from '../../catalog/search/batch';
import { Search } from '../../catalog/search/search';
import { narrow, ofType, type Query } from '../../query/query';
import { groupBy, sumOf } from '../../values/collections';
import { type Entry, linkKeyOf } from '../../values/entry';
import { isImported } from '../../values/paths';
import { breathe } from '../../values/work';
import type { ContentHasher } from './content-hasher';
import {
  type DuplicateGroup,
  type DuplicateOptions,
  inKeepingOrder,
  managedByTools,
  mostReclaimableFirst,
} from './duplicates';

/** The files that share their size with another. Sizes are counted first, so that the rest are never loaded. */
async function candidatesOf(
  catalog: Catalog,
  query: Query,
  options: DuplicateOptions,
  signal?: AbortSignal,
): Promise<Entry[]> {
  const search = new Search(catalog.db, narrow(query, ofType('file')));
  const counts = new Map<number, number>();
  const sized = [];
  for (const step of search.steps()) {
    for (const selection of step) {
      const sizes = search.columns.ownAmounts(selection, 'size');
      for (const size of sizes) if (size > 0) counts.set(size, (counts.get(size) ?? 0) + 1);
      sized.push({ selection, sizes });
    }
    await breathe(signal);
  }
  const isManaged = options.keep && managedByTools(catalog);
  const entries = sized
    .flatMap(({ selection, sizes }) =>
      search.columns.entries(keep(selection, (_, place) => (counts.get(sizes[place]) ?? 0) > 1)),
    )
    .filter(({ path }) => !isImported(path) && !isManaged?.(path));
  // Names of one file alone are no reason to read it.
  const hasRival = ([first, ...rest]: Entry[]): boolean =>
    rest.some((other) => first.device === null || linkKeyOf(other) !== linkKeyOf(first));
  const worthReading = new Set(
    [...groupBy(entries, ({ size }) => size)].flatMap(([size, same]) => (hasRival(same) ? size : [])),
  );
  return entries.filter(({ size }) => worthReading.has(size));
}

export async function findDuplicateFiles(
  catalog: Catalog,
  query: Query,
  hasher: ContentHasher,
  options: DuplicateOptions,
  signal?: AbortSignal,
): Promise<DuplicateGroup[]> {
  const candidates = await catalog.read(() => candidatesOf(catalog, query, options, signal));
  const groups = (await hasher.sortByContent(candidates))
    .filter((set) => set.length > 1)
    .map((set) => {
      const copies = inKeepingOrder(
        set.map(({ names }) => names),
        options.keep,
      );
      return { copies, reclaimable: sumOf(copies.slice(1), ([entry]) => entry[options.measure]) };
    });
  return mostReclaimableFirst(groups);
}
