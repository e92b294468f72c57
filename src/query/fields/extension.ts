import { GlsError } from '../../values/errors';
import { kindOfExtension, mimeOfExtension } from '../../values/kinds';
import type { TermRemarks } from '../context';
import { doubtsByRules } from '../doubts/doubt';
import { EXTENSION_RULES } from '../doubts/word-rules';
import { extensionPattern } from '../patterns/pattern';
import { listItems } from '../syntax/lists';
import type { FieldFamily } from './field';

/**
 * An extension that can match nothing would select everything under `!`, so odd ones are checked.
 */
function readExtension(item: string, remarks: TermRemarks): string {
  const extension = item.replace(/^\*?\./, '');
  if (extension.includes('/')) {
    throw new GlsError(
      'query',
      'an extension has no /',
      'Write a list like ext:jpg,png, and a folder with in:.',
    );
  }
  if (/[*?[\]{}]/.test(extension)) {
    const advice = `Write a list like ext:jpg,png, or a wildcard like glob:*.${extension}`;
    throw new GlsError('query', 'ext: takes no wildcard', advice);
  }
  if (!/^[\p{L}\p{M}\p{N}_~#@][\p{L}\p{M}\p{N}_~#@.-]*(?<!\.)\+*$/u.test(extension)) {
    remarks.doubts.push({
      message: `ext: takes "${extension}" for one extension, punctuation and all`,
      advice:
        'Write a list like ext:jpg,png or !ext:jpg,png. For an unusual ending, ' +
        'write glob:"*.…".',
    });
  }
  return extension;
}

function isKnownExtension(word: string): boolean {
  const ending = word.replace(/^\*?\./, '').toLowerCase();
  return /^\w+$/.test(ending) && (kindOfExtension(ending) ?? mimeOfExtension(ending)) !== null;
}

export const extension: FieldFamily = {
  fields: {
    ext: {
      syntax: 'list',
      isExclusive: true,
      example: 'ext:jpg,png',
      read: ({ value, context, remarks }) => {
        const extensions = listItems(value, remarks).map((item) => readExtension(item, remarks));
        remarks.doubts.push(
          ...extensions.flatMap((item) => doubtsByRules(EXTENSION_RULES, item, context.negated)),
        );
        return { kind: 'name', pattern: extensionPattern(extensions) };
      },
      isValue: isKnownExtension,
    },
  },
  help: [['ext:jpg,png', 'By extension']],
};
