// Recognises installed programs, games and bundles, whose files have a job where they are and which
// no project's build would bring back. One is known by its place, or by marks in a folder above the
// path. Marks that an ordinary folder can have by chance are weak: they cover neither the user's
// documents and photos nor a project further down.
import os from 'node:os';
import { NameList } from '../values/name-list';
import { ancestorsOf, isImported, type Path, relativeTo, splitHost } from '../values/paths';
import { DOCUMENT, PHOTO_OR_FILM } from '../values/personal-files';
import { ifPossible, readNames } from './files';
import { type FolderKind, type FolderLister, hasProjectFile, kindOfFolder } from './program-marks';
import { isInProgramPlace, isSystemPath } from './program-places';

/** Of a folder that is known only by `bin` and `lib`, no more than these count as the program. */
const PREFIX_PARTS = [
  's?bin|lib\\w*|share|include|etc|conf(ig)?|man|docs?|plugins|modules|resources|assets',
  'data|jre|jbr|runtime|tools',
];
const IN_PREFIX_PART = new RegExp(`^(${PREFIX_PARTS.join('|')})/`);

/** Where a program keeps pictures, tables and packages of its own. */
const ASSET_FOLDERS =
  /(^|\/)(lib\w*|share|res|resources|assets|textures|datafiles|plugins|addons|skins|themes)\//i;
const PERSONAL_FOLDERS = /(^|\/)(photos|pictures|screenshots|documents|DCIM)(\/|$)/i;
const TABLE = /\.[ct]sv$/i;

/** Things of all kinds land in these, so a program's files there say nothing about the rest. */
const SHARED_PLACES = [
  /^\/(root|tmp|var\/tmp|srv|mnt|media|data|usr(\/local)?)?$/,
  /^\/((usr\/|var\/)?home|Users)(\/[^/]+)?$/,
  /\/(Downloads|Desktop|Documents)$/,
];

/** A linked list of the folders above a path that are not ordinary, the nearest first. */
interface MarkedFolder {
  readonly path: Path;
  readonly kind: FolderKind;
  readonly outer: MarkedFolder | undefined;
}

/** Whether a folder with these entries is the top of a project. */
export function isProject(names: readonly string[]): boolean {
  return hasProjectFile(NameList.of(names));
}

function isSharedPlace(folder: Path): boolean {
  const { path } = splitHost(folder);
  return SHARED_PLACES.some((place) => place.test(path));
}

/** Whether a weak mark covers the path, which is given relative to the marked folder. */
function isWeaklyCovered(relative: string, isInProject: boolean): boolean {
  if (DOCUMENT.test(relative)) {
    return false;
  }
  const isPersonal = [PHOTO_OR_FILM, TABLE, PERSONAL_FOLDERS].some((kind) => kind.test(relative));
  return ASSET_FOLDERS.test(relative) || !(isInProject || isPersonal);
}

function covers(kind: FolderKind, relative: string, isInProject: boolean): boolean {
  switch (kind) {
    case 'program':
      return true;
    case 'portable':
      return isWeaklyCovered(relative, isInProject);
    case 'prefix':
      return IN_PREFIX_PART.test(relative) && isWeaklyCovered(relative, isInProject);
    case 'system':
      return isSystemPath(`/${relative}`);
    default:
      return false;
  }
}

export function namesOnDisk(folder: Path): readonly string[] {
  return isImported(folder) ? [] : (ifPossible(() => readNames(folder)) ?? []);
}

export const DISK_LISTER: FolderLister = {
  list: (folder) => NameList.of(namesOnDisk(folder)),
  possibleFiles: namesOnDisk,
};

/** It caches what it learns of each folder, so create one for each command. */
export class InstalledPrograms {
  private readonly marked = new Map<Path, MarkedFolder | undefined>();
  private readonly home = (ifPossible(os.homedir) ?? '/').replace(/(.)\/+$/, '$1') as Path;

  constructor(private readonly lister: FolderLister = DISK_LISTER) {
    // Nothing at or above the home folder makes its content a program.
    this.marked.set(this.home, undefined);
  }

  /**
   * Whether the path lies in an installed program, game or bundle. The program's own top folder
   * does not.
   */
  holds(path: Path): boolean {
    return this.holdsByPlace(path) || this.holdsByMarks(path);
  }

  /** The part of `holds` that reads no folder. */
  holdsByPlace(path: Path): boolean {
    return isInProgramPlace(path, this.home);
  }

  /** The rest of `holds`. */
  holdsByMarks(path: Path): boolean {
    let isInProject = false;
    for (let folder = this.markedAbove(path); folder; folder = folder.outer) {
      if (covers(folder.kind, relativeTo(folder.path, path), isInProject)) {
        return true;
      }
      isInProject ||= folder.kind === 'project';
    }
    return false;
  }

  private markedAbove(path: Path): MarkedFolder | undefined {
    const unexamined: Path[] = [];
    let nearest: MarkedFolder | undefined;
    for (const folder of ancestorsOf(path)) {
      if (this.marked.has(folder)) {
        nearest = this.marked.get(folder);
        break;
      }
      unexamined.push(folder);
    }
    for (const folder of unexamined.reverse()) {
      const kind = isSharedPlace(folder) ? 'ordinary' : kindOfFolder(this.lister, folder);
      if (kind !== 'ordinary') {
        nearest = { path: folder, kind, outer: nearest };
      }
      this.marked.set(folder, nearest);
    }
    return nearest;
  }
}
