import { planRemoval } from '../operations/plan/plan-removal';
import type { Plan, Source } from '../operations/plan/planner';
import { verifySources } from '../operations/plan/verify-sources';
import type { Stamp } from '../operations/stamp';
import { ContentHasher } from '../reports/dupes/content-hasher';
import { findDuplicateFiles } from '../reports/dupes/duplicate-files';
import { findDuplicateFolders } from '../reports/dupes/duplicate-folders';
import type { DuplicateGroup, DuplicateOptions } from '../reports/dupes/duplicates';
import { isStillCopyOf } from '../reports/dupes/still-equal';
import { alignColumns } from '../terminal/table';
import { encodeBytes, toUnicode } from '../values/bytes';
import { sumOf } from '../values/collections';
import { countOf } from '../values/counts';
import type { Entry } from '../values/entry';
import { GlsError, type Skipped } from '../values/errors';
import type { Path } from '../values/paths';
import { formatTime } from '../values/times';
import { carryOut, plannerFor } from './changing/carry-out';
import type { Call } from './framework/call';
import type { Run, Status } from './framework/command';
import { queryOperands } from './framework/operands';
import { nothingFound } from './listing/nothing-found';
import { catalogAge } from './listing/pager';
import { printJson } from './listing/records';
import { showReport } from './listing/report-rows';

function groupRecord({ copies, reclaimable }: DuplicateGroup): object {
  const paths = copies.map(([{ path }]) => path);
  const exact = paths.every((path) => path.isWellFormed())
    ? undefined
    : paths.map((path) => encodeBytes(path).toString('base64'));
  return { size: copies[0][0].size, reclaimable, paths: paths.map(toUnicode), paths_base64: exact };
}

function drawGroup(
  { format }: Call,
  { copies, reclaimable }: DuplicateGroup,
  label: (entry: Entry, position: number) => string,
): string[] {
  const heading = `${format.theme.paint('size', format.size(reclaimable))} to reclaim${format.faint(` · ${copies.length} copies of ${format.size(copies[0][0].size)}`)}`;
  const rows = copies.map(([entry], position) => {
    const links = entry.links > 1 ? format.faint(`  ${countOf(entry.links, 'hard link')}`) : '';
    return [
      `  ${label(entry, position)}`.trimEnd() || ' ',
      format.faint(formatTime(entry.mtime)),
      format.paintedPath(entry) + links,
    ];
  });
  return [heading, ...alignColumns(rows, 'rll')];
}

async function trashCopies(call: Call, groups: readonly DuplicateGroup[], unread: readonly Skipped[]): Promise<Status> {
  const { format, oversight } = call;
  const keptFor = new Map<Path, Path>(
    groups.flatMap(({ copies: [[kept], ...rest] }) => rest.flat().map(({ path }) => [path, kept.path])),
  );
  const victims = groups.flatMap(({ copies }) => copies.slice(1).flat());
  const planWith = async (compareBytes: boolean): Promise<Plan> => {
    const planner = plannerFor(call);
    for (const it of unread) planner.skipped.push(it);
    const sources = await verifySources(victims, undefined, planner.skipped, oversight);
    const confirmed: Source[] = [];
    const reliesOn = new Map<Path, Stamp>();
    for (const [done, { path }] of sources.entries()) {
      oversight.onProgress?.({ action: 'Comparing', share: done / sources.length, path });
      const kept = keptFor.get(path) as Path;
      const stamp = planner.disk.look(kept)?.stamp;
      if (stamp && (!compareBytes || (await isStillCopyOf(path, kept, call.signal)))) {
        confirmed.push({ path, strict: true });
        reliesOn.set(kept, stamp);
      } else planner.skipped.push({ path, reason: `left alone: it is no longer a copy of ${kept}` });
    }
    return { ...(await planRemoval(planner, confirmed, { recursive: true }, 'dupes --trash')), reliesOn };
  };
  for (const group of groups)
    call.out.lines(
      drawGroup(call, group, (_, position) => (position === 0 ? format.theme.paint('shrunk', 'keep') : 'trash')),
    );
  return carryOut(call, await planWith(false), { ask: true, listed: true, recheck: () => planWith(true) });
}

export const run: Run = async (call) => {
  const { catalog, format, flags } = call;
  const keep = flags.text('keep') as DuplicateOptions['keep'];
  if (flags.has('trash') !== (keep !== undefined))
    throw new GlsError(
      'usage',
      '--trash and --keep go together',
      'Write --trash --keep oldest, or --trash --keep newest.',
    );
  const query = queryOperands(call);
  const hasher = new ContentHasher(catalog, call.oversight);
  const find = flags.has('folders') ? findDuplicateFolders : findDuplicateFiles;
  const all = await find(catalog, query, hasher, { measure: format.measure, keep }, call.signal).finally(() =>
    hasher.close(),
  );
  const groups = all.slice(0, flags.count('limit'));
  if (groups.length === 0) return call.finish(hasher.skipped, nothingFound(call, query, 'No duplicates were found'));
  if (keep) return trashCopies(call, groups, hasher.skipped);
  if (flags.has('json')) printJson(call, groups.map(groupRecord));
  else {
    showReport(call, {
      items: groups,
      linesOf: ({ copies }) => copies.length + 1,
      draw: (rows, number) => rows.flatMap((group) => drawGroup(call, group, number)),
      footer: [
        `${countOf(all.length, 'group')}, ${format.size(sumOf(all, (group) => group.reclaimable))} to reclaim`,
        catalogAge(call),
      ],
    });
  }
  return call.finish(hasher.skipped);
};
