// The ways in which `usage` sorts files into groups.
import type { Chunk } from '../catalog/chunk';
import type { Snapshot } from '../catalog/snapshot';
import { users } from '../disk/accounts';

import type { FolderEntry } from '../values/entry';
import { kindOfExtension } from '../values/kinds';
import { childOf, isBelow, isImported, type Path } from '../values/paths';
import { DAY } from '../values/times';

export type GroupingName = 'folder' | 'ext' | 'kind' | 'owner' | 'age';

/** The name of each entry's group. */
export type Grouping = (chunk: Chunk) => string[];

/** Several times faster than `Array.from` with a function. */
function mapColumn<Value>(
  column: ArrayLike<Value>,
  groupOf: (value: Value, index: number) => string,
): string[] {
  const groups = new Array<string>(column.length);
  for (let i = 0; i < column.length; i++) {
    groups[i] = groupOf(column[i], i);
  }
  return groups;
}

/** For a column in which neighbours are mostly equal: `groupOf` is asked once for each run. */
function mapRuns<Value>(column: ArrayLike<Value>, groupOf: (value: Value) => string): string[] {
  let group = '';
  return mapColumn(column, (value, i) => {
    if (i === 0 || value !== column[i - 1]) {
      group = groupOf(value);
    }
    return group;
  });
}

export const AGES: readonly (readonly [string, number])[] = [
  ['under a week', 7 * DAY],
  ['a week to a month', 30 * DAY],
  ['1 to 6 months', 182 * DAY],
  ['6 to 12 months', 365 * DAY],
  ['1 to 2 years', 730 * DAY],
  ['2 to 5 years', 1826 * DAY],
  ['over 5 years', Infinity],
];

/**
 * By the folder at the top of the scope, or by root. The scope's own files are in a group with its
 * path.
 */
function byFolder(snapshot: Snapshot, scope: FolderEntry | undefined): Grouping {
  const roots = snapshot.roots().filter(({ path }) => !scope || isBelow(path, scope.path));
  const tops: [number, Path][] = roots.map(({ folderId, path }) => [folderId, path]);
  if (scope) {
    for (const { id, name } of snapshot.subfolders(scope.folder.id)) {
      tops.push([id, childOf(scope.path, name)]);
    }
  }
  const topOf = snapshot.holderAmong(tops.map(([id]) => id));
  const groupOf = (id: number): string => tops[topOf(id)]?.[1] ?? scope?.path ?? '';
  return (chunk) => mapRuns(chunk.folderIds(), groupOf);
}

function byOwner(snapshot: Snapshot): Grouping {
  if (!snapshot.roots().some(({ path }) => isImported(path))) {
    return (chunk) => mapRuns(chunk.owners(), (uid) => users.nameOf(uid));
  }
  return (chunk) =>
    mapColumn(chunk.owners(), (uid, i) => {
      const { path } = chunk.folder(i);
      // Another machine's user numbers are its own.
      return isImported(path)
        ? `${path.slice(0, path.indexOf('/'))}${uid ?? 'unknown'}`
        : users.nameOf(uid);
    });
}

function byAge(now: number): Grouping {
  const nameOf = (time: number | null): string =>
    (time === null ? undefined : AGES.find(([, age]) => now - time < age)?.[0]) ?? 'unknown';
  return (chunk) => mapColumn(chunk.times('mtime'), nameOf);
}

function byKind(chunk: Chunk): string[] {
  const types = chunk.types();
  return mapColumn(
    chunk.extensions(),
    (extension, i) => (types[i] === 'file' && kindOfExtension(extension)) || 'other',
  );
}

export function groupingFor(
  name: GroupingName,
  snapshot: Snapshot,
  scope: FolderEntry | undefined,
): Grouping {
  if (name === 'folder') {
    return byFolder(snapshot, scope);
  }
  if (name === 'owner') {
    return byOwner(snapshot);
  }
  if (name === 'age') {
    return byAge(Date.now());
  }
  if (name === 'ext') {
    return (chunk) => mapColumn(chunk.extensions(), (extension) => extension || '(none)');
  }
  return byKind;
}
