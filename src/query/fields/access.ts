// Who owns an entry, and its permissions.
import { type Accounts, groups, users } from '../../disk/accounts';
import { GlsError } from '../../values/errors';
import { type ModeRule, parseMode, permissionsOf } from '../../values/modes';
import { definePredicate, termOf } from '../predicate';
import type { Term } from '../query';
import { anyItem } from '../syntax/lists';
import type { FieldFamily, FieldInput } from './field';

const HAS_OWNER = definePredicate(['uid'], ({ uid }, id: number) => uid === id);
const HAS_GROUP = definePredicate(['gid'], ({ gid }, id: number) => gid === id);
const HAS_PERMISSIONS = definePredicate(
  ['mode'],
  ({ mode }, { mask, bits }: ModeRule) => permissionsOf(mode) !== null && (mode & mask) === bits,
);

function readAccount(what: 'user' | 'group', accounts: Accounts, name: string): number {
  const id = /^\d+$/.test(name) ? Number(name) : accounts.idOf(name);
  if (id === undefined) {
    throw new GlsError('query', `there is no ${what} "${name}"`, 'A number works too.');
  }
  return id;
}

function readPermissions({ value, remarks }: FieldInput): Term {
  const rule = parseMode(value);
  if (rule.mask === 0) {
    throw new GlsError('query', `"${value}" names no permission`, 'Write it like u+s, g+s or o+t.');
  }
  if (/^[+-][rwx]+$/.test(value)) {
    remarks.doubts.push({
      message: `${value} must hold for the owner, the group and all others at once`,
      advice: `Write u${value} for the owner, or a${value} for all three.`,
    });
  }
  return termOf(HAS_PERMISSIONS, rule);
}

export const access: FieldFamily = {
  fields: {
    owner: {
      syntax: 'list',
      isExclusive: true,
      example: 'owner:root',
      read: anyItem((item) => termOf(HAS_OWNER, readAccount('user', users, item))),
    },
    group: {
      syntax: 'list',
      isExclusive: true,
      example: 'group:staff',
      read: anyItem((item) => termOf(HAS_GROUP, readAccount('group', groups, item))),
    },
    perm: { syntax: 'word', example: 'perm:o+w', read: readPermissions },
  },
  help: [['owner:NAME  perm:o+w', 'Also group:NAME and perm:644']],
};
