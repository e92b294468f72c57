// A virtual environment can be made in a project, whose `bin`, `share` and `include` it then
// shares. Each installed package has a RECORD of its files, which tells the two apart.
import { lazy } from '../../values/collections';
import { childOf, isImported, type Path, relativeTo, resolveLexically } from '../../values/paths';
import { type FileTree, isFolderAt } from './file-tree';
import { LITTER } from './marks';
import { readText, shebangOf } from './read-text';

const STANDARD_PROGRAMS = [
  '(python|pypy|graalpy|pip|pydoc|easy_install|wheel)w?[-\\d.]*t?(-config|\\.exe|\\.bat)?|𝜋thon',
  '(de)?activate(\\.\\w+|_this\\.py)?|Activate\\.ps1|__pycache__',
];
/** What the makers of environments, and Jupyter, write without a record. */
const UNRECORDED = [
  new RegExp(`^(bin|Scripts)/(${STANDARD_PROGRAMS.join('|')})$`),
  /^[Ii]nclude\/(python|pypy)[\d.]*\w?$/,
  /^(share|etc)\/jupyter$|^share\/python-wheels$/,
];
const SHARED_FOLDER = /^(bin|Scripts|[Ii]nclude|share|etc|man)$/;
const COMMAND = /^bin\/[^/.]+(\.\d+)*$/;
/** The first field of a line of CSV, where it leads out of site-packages. */
const OUTSIDE_PATH = /^(?:"(\.\.\/(?:[^"]|"")*)"|(\.\.\/[^,\r\n]*))/gm;

/** Create one for each look at an environment. */
export class VirtualEnvironment {
  private readonly records = lazy(() => this.findRecords());
  private readonly recorded = lazy(() => this.readRecords());

  constructor(
    private readonly tree: FileTree,
    private readonly top: Path,
  ) {}

  /** The first file at or below the path that neither the environment nor a package put there. */
  foreignFileAt(path: Path): Path | undefined {
    const relative = relativeTo(this.top, path);
    // Another machine's records cannot be read, and its folders are never trashed.
    if (isImported(path) && SHARED_FOLDER.test(relative)) {
      return undefined;
    }
    if (UNRECORDED.some((pattern) => pattern.test(relative))) {
      return undefined;
    }
    if (!isFolderAt(this.tree, path)) {
      const isInstalled =
        this.recorded().has(path) || (COMMAND.test(relative) && this.isInstalledCommand(path));
      return isInstalled ? undefined : path;
    }
    for (const name of this.tree.names(path)) {
      const foreign = LITTER.test(name) ? undefined : this.foreignFileAt(childOf(path, name));
      if (foreign) {
        return foreign;
      }
    }
    return undefined;
  }

  /** Older installers keep no record, but they too point a script at the environment's Python. */
  private isInstalledCommand(path: Path): boolean {
    const shebang = shebangOf(path);
    return shebang === undefined
      ? this.records().length === 0
      : shebang.startsWith(`#!${this.top}/bin/`);
  }

  private children(folder: Path, pattern: RegExp): Path[] {
    return this.tree
      .names(folder)
      .filter((name) => pattern.test(name))
      .map((name) => childOf(folder, name));
  }

  /** Each list of files, with the folder that its paths start from. */
  private findRecords(): { list: Path; base: Path }[] {
    return this.children(this.top, /^(lib|lib64|Lib)$/)
      .flatMap((lib) => [lib, ...this.children(lib, /^(python|pypy|graalpy)/)])
      .flatMap((folder) => this.children(folder, /^site-packages$/))
      .flatMap((packages) => [
        ...this.children(packages, /\.dist-info$/).map((info) => ({
          list: childOf(info, 'RECORD'),
          base: packages,
        })),
        ...this.children(packages, /\.egg-info$/).map((info) => ({
          list: childOf(info, 'installed-files.txt'),
          base: info,
        })),
      ]);
  }

  private readRecords(): Set<Path> {
    const paths = new Set<Path>();
    for (const { list, base } of this.records()) {
      for (const [, quoted, plain] of readText(list).matchAll(OUTSIDE_PATH)) {
        paths.add(resolveLexically(base, plain ?? quoted.replaceAll('""', '"')));
      }
    }
    return paths;
  }
}
