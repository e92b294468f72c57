// Plans for `cp` and `mv`.

import { leadsToFolder } from '../../disk/files';
import { resolveFully } from '../../disk/resolve';
import { walkTree } from '../../disk/walk-tree';
import { advice, runCommand, useOption } from '../../values/advice';
import { explainSystemError, GlsError } from '../../values/errors';
import { refuseImported } from '../../values/imported';
import { type ModeRule, typeOf } from '../../values/modes';
import { childOf, isWithin, nameOf, type Path, topmost } from '../../values/paths';
import { yieldToEventLoop } from '../../values/task';
import { addCreate } from '../steps/create';
import { addMove } from '../steps/move';
import { addTrash } from '../steps/trash';
import { refusal } from './guards';
import type { Plan, Planner } from './planner';
import type { Source } from './step-planner';
import { summarize } from './summary';

export interface Destination {
  readonly path: Path;
  /** It was written with a trailing slash. */
  readonly endsInSlash?: boolean;
  /**
   * The number of sources was not the user's choice, so even one goes into it rather than becoming
   * it.
   */
  readonly mustBeFolder?: boolean;
  /** It is the new name itself, even if a folder has that name. */
  readonly exact?: boolean;
  readonly overwrite?: boolean;
}

const ROOT = '/' as Path;

/** Each source with where it goes. */
function targetsOf(
  planner: Planner,
  sources: readonly Source[],
  { path, endsInSlash, mustBeFolder, exact }: Destination,
): [Source, Path][] {
  refuseImported(path);
  for (const source of sources) {
    planner.existing(source.path);
  }
  if (!exact && leadsToFolder(path)) {
    const folder = resolveFully(ROOT, path);
    const claimed = new Map<string, Path>();
    return sources.map((source) => {
      const name = nameOf(source.path);
      const rival = claimed.get(name);
      if (rival) {
        throw refusal(
          `${rival} and ${source.path} would both become ${childOf(folder, name)}`,
          'Nothing was changed.',
        );
      }
      claimed.set(name, source.path);
      return [source, childOf(folder, name)];
    });
  }
  if (
    mustBeFolder ||
    sources.length > 1 ||
    (endsInSlash && sources.some((source) => planner.existing(source.path).type !== 'dir'))
  ) {
    throw new GlsError(
      'usage',
      planner.fileSystem.entryAt(path) ? `${path} is not a folder` : `there is no folder ${path}`,
      advice`Name a folder, or make it with ${runCommand('mkdir')}.`,
    );
  }
  return sources.map((source) => [source, path]);
}

/** Trashes what is at the path, if that was asked for and is allowed. */
export async function makeRoom(
  planner: Planner,
  target: Path,
  overwrite: boolean | undefined,
  source?: Path,
): Promise<void> {
  const there = planner.fileSystem.entryAt(target);
  if (!there) {
    return;
  }
  if (source !== undefined && there.real !== undefined) {
    const { stats, type } = planner.existing(source);
    const same =
      (stats.dev === there.stats.dev && stats.ino === there.stats.ino) ||
      (type === 'link' && leadsTo(source, target));
    if (same) {
      throw refusal(
        source === target
          ? `${source} is already there`
          : `${source} and ${target} are the same file`,
      );
    }
  }
  if (there.type === 'dir') {
    throw refusal(`the folder ${target} already exists, and a folder is never overwritten`);
  }
  if (!overwrite) {
    throw refusal(
      `${target} already exists`,
      advice`${useOption('overwrite')} sends it to the trash first.`,
    );
  }
  planner.markSupporting(await addTrash(planner, { path: target }));
}

function leadsTo(link: Path, target: Path): boolean {
  try {
    return resolveFully(ROOT, link) === target;
  } catch {
    // A loop of links leads nowhere.
    return false;
  }
}

/**
 * The pipes, sockets and devices at or below a path, which cannot be copied. All else must be
 * readable.
 */
async function specialFilesIn(planner: Planner, top: Path, verb: string): Promise<Path[]> {
  const special: Path[] = [];
  try {
    for (const { path, stats } of walkTree(top)) {
      if (typeOf(Number(stats.mode)) === 'other') {
        special.push(path);
      }
      await yieldToEventLoop(planner.task.signal);
    }
  } catch (error) {
    throw explainSystemError(error, `${verb} ${(error as NodeJS.ErrnoException).path}`);
  }
  return special;
}

export async function planMove(
  planner: Planner,
  given: readonly Source[],
  destination: Destination,
): Promise<Plan> {
  for (const { path } of given) {
    planner.guards.check(path, 'move');
  }
  const sources = topmost(given, ({ path }) => path);
  for (const [source, target] of targetsOf(planner, sources, {
    ...destination,
    mustBeFolder: destination.mustBeFolder || given.length > 1,
  })) {
    await makeRoom(planner, target, destination.overwrite, source.path);
    const { crossesVolumes } = addMove(planner, source, target);
    const [special] = crossesVolumes ? await specialFilesIn(planner, source.path, 'move') : [];
    if (special) {
      throw refusal(
        `${special} is a special file, which a move to another volume would drop`,
        advice`Remove it first, or use ${runCommand('cp -r')}.`,
      );
    }
  }
  return planner.finish({
    name: 'mv',
    summary: summarize(
      'mv',
      sources.map(({ path }) => path),
      ` to ${destination.path}`,
    ),
  });
}

export interface CopyOptions {
  readonly recursive?: boolean;
  readonly mode?: ModeRule;
}

export async function planCopy(
  planner: Planner,
  sources: readonly Source[],
  destination: Destination,
  { recursive, mode }: CopyOptions,
): Promise<Plan> {
  for (const [{ path: from }, target] of targetsOf(planner, sources, destination)) {
    const { stamp } = planner.existing(from);
    if (stamp.type === 'dir' && !recursive) {
      throw refusal(
        `${from} is a folder`,
        advice`${useOption('recursive')} copies it with all that it holds.`,
      );
    }
    if (stamp.type === 'dir' && isWithin(target, from)) {
      throw refusal(`cannot copy ${from} into itself`);
    }
    for (const path of await specialFilesIn(planner, from, 'copy')) {
      planner.skipped.push({ path, reason: 'not copied: it is a special file' });
    }
    if (stamp.type === 'other') {
      continue;
    }
    await makeRoom(planner, target, destination.overwrite, from);
    addCreate(planner, target, { kind: 'copy', from, stamp, mode });
  }
  return planner.finish({
    name: 'cp',
    summary: summarize(
      'cp',
      sources.map(({ path }) => path),
      ` to ${destination.path}`,
    ),
  });
}
