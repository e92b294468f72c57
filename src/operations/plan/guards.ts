import type { Mounts } from '../../disk/mounts';
import { catalogFiles, type Places, volumeTrashFolders } from '../../disk/places';
import { GlsError } from '../../values/errors';
import { ancestorsOf, isImported, isWithin, nameOf, type Path } from '../../values/paths';

export function refusal(message: string, ...hints: string[]): GlsError {
  return new GlsError('refused', message, ...hints);
}

export function refuseImported(path: Path): void {
  if (isImported(path)) throw refusal(`${path} was imported from another machine, and is read-only here`);
}

/** Whether the word ends in `.` or `..`, which name a folder by where the user stands rather than by its name. */
export function endsInDots(typed: string): boolean {
  return /^\.\.?$/.test(nameOf(typed.replace(/\/+$/, '')));
}

/** Checks a word as it was typed, since resolving it hides what it was. */
export function refuseVagueSource(typed: string): void {
  if (typed === '') throw refusal('an empty word is not a path, so nothing was changed', 'A variable may be unset.');
  if (endsInDots(typed)) throw refusal(`refusing to move or remove "${typed}"`, 'Name the folder itself.');
}

/** Knows what must never be moved or removed. */
export class Guards {
  private readonly reasons = new Map<Path, string>();
  private readonly trashes: Path[];

  constructor(
    private readonly places: Places,
    mounts: Mounts,
  ) {
    const onVolumes = mounts.volumes.map(volumeTrashFolders).flatMap(({ inShared, own }) => [inShared, own]);
    this.trashes = [places.trash, ...onVolumes];
    // Later reasons replace earlier ones, so the plainest is the one that is given.
    for (const path of places.links) this.protect(path, "a link on the way to your home or gls's own files");
    for (const path of this.trashes) this.protect(path, 'the trash');
    for (const path of mounts.points) this.protect(path, 'a mount point', `the mount point ${path}`);
    this.protect(places.state, 'the undo journal');
    for (const path of catalogFiles(places.catalog)) this.protect(path, 'the catalog');
    this.protect(places.home, 'your home folder');
    for (const path of mounts.points) if (path !== places.home) this.reasons.set(path, 'it is a mount point');
    this.reasons.set('/' as Path, 'it is the root folder');
  }

  private protect(path: Path, what: string, whenHeld: string = what): void {
    for (const above of ancestorsOf(path)) this.reasons.set(above, `it holds ${whenHeld}`);
    this.reasons.set(path, `it is ${what}`);
  }

  reasonToKeep(path: Path): string | undefined {
    return this.reasons.get(path) ?? (isWithin(path, this.places.state) ? 'it is part of the undo journal' : undefined);
  }

  isInTrash(path: Path): boolean {
    return this.trashes.some((trash) => isWithin(path, trash));
  }

  check(path: Path, verb: string): void {
    refuseImported(path);
    const reason = this.reasonToKeep(path);
    if (reason) throw refusal(`refusing to ${verb} ${path}: ${reason}`);
  }
}
