import { type Accounts, groups, users } from '../disk/accounts';
import { parseChoice, parseCount } from '../values/choices';
import { GlsError } from '../values/errors';
import { KINDS } from '../values/kinds';
import { type EntryType, parseMode } from '../values/modes';
import { parseMoment } from '../values/periods';
import { caseOptions, readPattern } from './bare-word';
import type { QueryContext, Remarks } from './context';
import { extensionPattern, regexPattern, wildcardPattern } from './pattern';
import { anyOf, type Order, ofType, olderThan, SORT_KEYS, type Term, TRAITS, within } from './query';
import { type Comparison, periodTerm, sizeTerm } from './ranges';
import { unclosedIn } from './wildcard';

export interface FieldInput {
  readonly value: string;
  readonly comparison: Comparison;
  readonly context: QueryContext;
  readonly remarks: Remarks;
}

/** `sort:` and `limit:` shape the result instead of choosing entries. */
export type Directive =
  { readonly kind: 'sort'; readonly order: Order } | { readonly kind: 'limit'; readonly limit: number };

export interface Field {
  readonly example: string;
  /** Whether it takes `<` and `>`. */
  readonly compares?: boolean;
  /** Values to offer when completing. */
  readonly values?: readonly string[];
  read(input: FieldInput): Term | Directive;
}

const TYPES: Record<string, EntryType> = {
  file: 'file',
  dir: 'dir',
  link: 'link',
  other: 'other',
  f: 'file',
  d: 'dir',
  l: 'link',
  folder: 'dir',
  directory: 'dir',
  symlink: 'link',
};

function listed(value: string): string[] {
  const items = value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
  if (items.length === 0) throw new GlsError('query', 'this list is empty');
  return items;
}

function eachOf(read: (item: string) => Term): Field['read'] {
  return ({ value }) => anyOf(listed(value).map(read));
}

function accountTerm(field: 'uid' | 'gid', accounts: Accounts, name: string): Term {
  const id = /^\d+$/.test(name) ? Number(name) : accounts.idOf(name);
  if (id === undefined)
    throw new GlsError('query', `there is no ${field === 'uid' ? 'user' : 'group'} "${name}"`, 'A number works too.');
  return { kind: 'account', field, id };
}

function readWildcard({ value, context }: FieldInput): Term {
  const unclosed = unclosedIn(value);
  if (unclosed)
    throw new GlsError(
      'query',
      `this wildcard's ${unclosed} is never closed`,
      `Write \\${unclosed} to match the character itself.`,
    );
  return { kind: 'name', pattern: wildcardPattern(value, caseOptions(value, false, context)) };
}

function readOrder(value: string): Order {
  const [name, ...direction] = value.split(':');
  const key = parseChoice('sort', name.replace(/^modified$/i, 'mtime'), SORT_KEYS);
  if (direction.length === 0) return { key, descending: key !== 'name' && key !== 'path' };
  return { key, descending: parseChoice('the direction', direction.join(':'), ['asc', 'desc']) === 'desc' };
}

export const FIELDS: Readonly<Record<string, Field>> = {
  size: { example: 'size>100M', compares: true, read: (it) => sizeTerm('size', it.comparison, it.value) },
  disk: { example: 'disk>100M', compares: true, read: (it) => sizeTerm('disk', it.comparison, it.value) },
  older: { example: 'older:1y', read: (it) => olderThan(parseMoment(it.value, it.context.now)) },
  newer: {
    example: 'newer:7d',
    read: (it) => ({ kind: 'time', field: 'mtime', start: parseMoment(it.value, it.context.now), end: Infinity }),
  },
  modified: {
    example: 'modified:2024-03',
    compares: true,
    read: (it) => periodTerm('mtime', it.comparison, it.value, it.context.now),
  },
  created: {
    example: 'created:2024-03',
    compares: true,
    read: (it) => periodTerm('created', it.comparison, it.value, it.context.now),
  },
  accessed: {
    example: 'accessed<2023',
    compares: true,
    read: (it) => periodTerm('accessed', it.comparison, it.value, it.context.now),
  },
  ext: {
    example: 'ext:jpg,png',
    read: (it) => ({
      kind: 'name',
      pattern: extensionPattern(listed(it.value).map((item) => item.replace(/^\*?\./, ''))),
    }),
  },
  type: {
    example: 'type:dir',
    values: ['file', 'dir', 'link'],
    read: eachOf((item) => ofType(TYPES[parseChoice('type', item, Object.keys(TYPES))])),
  },
  kind: {
    example: 'kind:video',
    values: KINDS,
    read: eachOf((item) => ({ kind: 'kind', of: parseChoice('kind', item, KINDS) })),
  },
  mime: {
    example: 'mime:image/*',
    read: eachOf((item) => ({
      kind: 'mime',
      pattern: wildcardPattern(item.includes('/') ? item : `${item}/*`, { ignoreCase: true }),
    })),
  },
  in: { example: 'in:~/Downloads', read: (it) => within(it.context.requireFolder(it.value)) },
  path: { example: 'path:src/*.ts', read: (it) => readPattern(it.value, 'path', false, it.context, it.remarks) },
  re: {
    example: 're:^IMG_\\d+',
    read: (it) => ({ kind: 'name', pattern: regexPattern(it.value, caseOptions(it.value, true, it.context)) }),
  },
  glob: {
    example: 'glob:*.mp4',
    read: readWildcard,
  },
  owner: { example: 'owner:root', read: eachOf((item) => accountTerm('uid', users, item)) },
  group: { example: 'group:staff', read: eachOf((item) => accountTerm('gid', groups, item)) },
  perm: { example: 'perm:o+w', read: (it) => ({ kind: 'perm', rule: parseMode(it.value) }) },
  is: {
    example: 'is:empty',
    values: TRAITS,
    read: eachOf((item) => ({ kind: 'is', trait: parseChoice('is', item, TRAITS) })),
  },
  sort: { example: 'sort:size', values: SORT_KEYS, read: (it) => ({ kind: 'sort', order: readOrder(it.value) }) },
  limit: { example: 'limit:20', read: (it) => ({ kind: 'limit', limit: parseCount('limit', it.value) }) },
};
