// A word without a field or quotes is a folder if the catalog has one by that path, and otherwise a
// pattern.
import type { QueryContext, TermRemarks } from '../context';
import { doubtsByRules } from '../doubts/doubt';
import { missingFolderDoubts } from '../doubts/empty-negations';
import { BARE_WORD_RULES } from '../doubts/word-rules';
import { type Term, within } from '../query';
import { folderReading, startsLikePath, unknownPathDoubts } from './folder-words';
import { readingOf, readPattern, refuseSlashedRegex } from './read-pattern';

/**
 * A word that starts with `/` and is no folder may be part of a path, a misspelt folder, or `/re/`.
 */
function checkSlashedWord(word: string, context: QueryContext, remarks: TermRemarks): void {
  refuseSlashedRegex(word, /^\^|[^\\]\$$/);
  const isPlainText = readingOf(word) === 'text';
  if (!/^\/[^/]+\/i?$/.test(word)) {
    remarks.doubts.push(...unknownPathDoubts(word, isPlainText, context));
  } else if (!isPlainText || word.endsWith('i')) {
    remarks.doubts.push({
      message: `${word} is matched against the path, slashes and all`,
      advice:
        `Write re:${word.slice(1, word.lastIndexOf('/'))} for the name, ` +
        `or path:${word} for the path.`,
    });
  } else {
    remarks.readings.push(
      `${word} is not a regular expression here; that is written re:${word.slice(1, -1)}`,
    );
  }
}

export function readBareWord(word: string, context: QueryContext, remarks: TermRemarks): Term {
  const isSpecialFolder = word === '.' || word === '..' || word === '~';
  if (isSpecialFolder || startsLikePath(word)) {
    const folder = isSpecialFolder ? context.requireFolder(word) : context.findFolder(word);
    if (folder !== undefined) {
      remarks.readings.push(folderReading(word, folder));
      return within(folder);
    }
    remarks.unknownFolders.push(word);
    if (word[0] === '/') {
      checkSlashedWord(word, context, remarks);
    }
  }
  remarks.doubts.push(...doubtsByRules(BARE_WORD_RULES, word, context.negated));
  const term = readPattern(word, word.includes('/') ? 'path' : 'name', 'bare', context, remarks);
  const namesFolder = word.endsWith('/') && readingOf(word) === 'text';
  if (context.negated && namesFolder && remarks.doubts.length === 0) {
    remarks.doubts.push(...missingFolderDoubts(word, term, context));
  }
  return term;
}
