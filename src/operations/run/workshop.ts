import fs from 'node:fs';
import type { Catalog } from '../../catalog/catalog';
import { removeFile, renameIfFree, syncName } from '../../disk/changes';
import { ifPossible, inspect, openFile } from '../../disk/files';
import { unfinishedMarker } from '../../disk/places';
import { ProcessLock } from '../../store/process-lock';
import { GlsError, isSystemError, reasonOf, type Skipped } from '../../values/errors';
import { childOf, type Path } from '../../values/paths';
import type { Oversight } from '../../values/work';
import { Journal } from '../journal/journal';
import { isAllThere } from '../stamp';
import type { CarryStep, Step } from '../steps';
import { trashedFile, trashInfoFile } from '../trash/trash-files';
import { forgetTrashed } from '../trash/trashed-items';
import { Eraser } from './eraser';
import { unwindSteps } from './unwind';
import { type Aftermath, updateOtherCatalog } from './update-catalog';

/**
 * The right to change files, with the journal. One process has it at a time, so whoever gets it and
 * finds an unfinished command in the journal knows that its process has died.
 */
export class Workshop {
  readonly eraser: Eraser;
  private opened?: Journal;

  private constructor(
    readonly catalog: Catalog,
    readonly oversight: Oversight,
    private readonly lock: ProcessLock,
  ) {
    // Clearing up after itself is never interrupted.
    this.eraser = new Eraser({ onProgress: oversight.onProgress });
  }

  static async enter(catalog: Catalog, oversight: Oversight): Promise<Workshop> {
    const lock = lockFor(catalog);
    try {
      await lock.take('Waiting for another gls to finish changing files…', oversight);
      return new Workshop(catalog, oversight, lock);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  /** Undefined while another gls is changing files. */
  static tryEnter(catalog: Catalog, oversight: Oversight): Workshop | undefined {
    const lock = lockFor(catalog);
    if (lock.tryTake()) return new Workshop(catalog, oversight, lock);
    lock.release();
    return undefined;
  }

  get journal(): Journal {
    this.opened ??= new Journal(this.catalog.places);
    return this.opened;
  }

  private get marker(): Path {
    return unfinishedMarker(this.catalog.places);
  }

  get isMarkedUnfinished(): boolean {
    return inspect(this.marker) !== undefined;
  }

  markUnfinished(): void {
    fs.closeSync(openFile(this.marker, 'w', 0o600));
    syncName(this.marker);
  }

  /** Takes back the steps, and returns what could not be put back. */
  async unwind(steps: readonly Step[], afterCrash: boolean): Promise<Skipped[]> {
    const { journal, eraser } = this;
    const heirs: [string, string][] = [];
    const lineage = (identity: string): string[] => [
      ...journal.lineage(identity),
      ...heirs.flatMap(([old, heir]) => (old === identity ? heir : [])),
    ];
    const left = await unwindSteps(steps, { lineage, eraser, afterCrash, addHeir: (...pair) => heirs.push(pair) });
    this.noteIfPossible(() => {
      for (const pair of heirs) journal.addHeir(...pair);
      for (const step of steps) {
        if (step.kind !== 'trash' || ifPossible(() => inspect(trashedFile(step.place.folder, step.name)))) continue;
        forgetTrashed(journal, step.stamp.identity, trashInfoFile(step.place.folder, step.name));
      }
    });
    return left;
  }

  /** Removes what finished steps kept in case they had to be unwound. Returns what could not be removed. */
  async tidy(steps: readonly Step[], afterCrash: boolean = false): Promise<Skipped[]> {
    const emptied: [string, Path][] = [];
    for (const step of steps) {
      if (step.kind === 'carry' && afterCrash && inspect(step.aside) && !isAllThere(step.to, step.made ?? []))
        this.keepSource(step);
      else if (step.kind === 'carry') await this.eraser.erase(step.aside, true);
      if (
        !('trashInfo' in step) ||
        !step.trashInfo ||
        ifPossible(() => inspect('from' in step ? step.from : step.path))
      )
        continue;
      const info = step.trashInfo;
      ifPossible(() => removeFile(info));
      emptied.push([step.stamp.identity, info]);
    }
    if (emptied.length > 0) this.noteIfPossible(() => emptied.map((pair) => forgetTrashed(this.journal, ...pair)));
    return this.eraser.left.splice(0);
  }

  private keepSource({ aside, from, to }: CarryStep): void {
    const path = ifPossible(() => renameIfFree(aside, from) ?? from) ?? aside;
    this.eraser.left.push({ path, reason: `kept, since its copy at ${to} is no longer all there` });
  }

  /** For what the journal can do without, or what the next run's recovery would write anyway. */
  noteIfPossible(work: () => unknown): void {
    try {
      this.journal.write(false, work);
    } catch (error) {
      if (!(error instanceof GlsError)) throw error;
    }
  }

  /** By now the files have changed, so a catalog that cannot follow is reported and no more. */
  catalogBehind(error: unknown, file: Path = this.catalog.places.catalog): Skipped {
    if (!(error instanceof GlsError) && !isSystemError(error)) throw error;
    return { path: file, reason: `not brought up to date (${reasonOf(error)}); run \`gls index\`` };
  }

  updateOtherCatalog(file: Path, aftermath: Aftermath): Promise<Skipped[]> {
    return updateOtherCatalog(this.catalog, file, aftermath, this.oversight).then(
      () => [],
      (error) => [this.catalogBehind(error, file)],
    );
  }

  leave(): void {
    try {
      if (this.opened?.unfinished().length === 0) ifPossible(() => removeFile(this.marker));
    } finally {
      this.opened?.close();
      this.lock.release();
    }
  }
}

function lockFor({ places }: Catalog): ProcessLock {
  return new ProcessLock(childOf(places.state, 'lock'));
}
