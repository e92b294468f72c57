import { NotIndexedError } from '../../catalog/lookup';
import { liveRoots } from '../../catalog/roots';
import { ifPossible, inspect, leadsToFolder } from '../../disk/files';
import type { ParsedQuery } from '../../query/parse-query';
import type { Call } from '../framework/call';
import { Status } from '../framework/command';
import { finderFor } from '../framework/operands';
import { catalogAge } from './pager';

/** A word that found nothing as text, and is a folder on the disk, was meant as that folder. */
export function refuseUnindexedFolders(call: Call, { remarks }: ParsedQuery): void {
  const folder = remarks.unknownFolders.map((typed) => finderFor(call).resolve(typed)).find(leadsToFolder);
  if (folder) throw new NotIndexedError(folder);
}

/** Says why a search may have found nothing. */
export function nothingFound(call: Call, query?: ParsedQuery, headline: string = 'Nothing matches'): Status {
  if (query) refuseUnindexedFolders(call, query);
  const { scope, atPrompt } = call.session;
  if (liveRoots(call.catalog.db).length === 0) {
    call.note(`The catalog is empty. ${call.spell('index ~')} fills it with your home folder.`);
    return Status.nothingFound;
  }
  call.note(`${headline}${scope ? ` below ${call.noteFormat.path(scope)}` : ''} (${catalogAge(call, scope)}).`);
  for (const reading of query?.remarks.readings.slice(0, 20) ?? []) call.note(`  ${reading}`);
  if (
    query &&
    !atPrompt &&
    call.operands.length > 0 &&
    call.operands.every(({ text }) => ifPossible(() => inspect(text)))
  ) {
    call.note("  Every operand is a file here, so the shell may have expanded a wildcard. Quote it, as in '*.log'.");
  }
  return Status.nothingFound;
}
