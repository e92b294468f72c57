// Tells from a folder's entries whether it is the top of a program, a system or a project.
import {
  endingIn,
  type NameList,
  type NamePattern,
  named,
  roughlyAnyOf,
} from '../values/name-list';
import { childOf, isImported, nameOf, type Path } from '../values/paths';
import { ifPossible, lstatIfExists } from './files';

/**
 * Two kinds are weak: a `portable` folder has an executable with its libraries, and a `prefix` is
 * laid out like /usr/local.
 */
export type FolderKind = 'program' | 'portable' | 'prefix' | 'system' | 'project' | 'ordinary';

/** Where the names of entries come from: the disk, or the catalog. */
export interface FolderLister {
  /** Empty for what is not a folder, or cannot be read. */
  list(folder: Path): NameList;
  /** The same names. Those that are known to be subfolders may be left out. */
  possibleFiles(folder: Path): readonly string[];
}

/** A folder fits if it has an entry for each of these. The rarest comes first. */
type Marks = readonly NamePattern[];

/** These endings are ordinary words, so a project can have such a name too. */
const BUNDLE_OR_PROJECT = /.\.(app|framework|bundle|plugin|component|sdk|band|pages|numbers|key)$/i;

const PROGRAMS: readonly Marks[] = Object.values({
  electron: [
    named('resources\\.pak|chrome_100_percent\\.pak|LICENSES\\.chromium\\.html|chrome-sandbox'),
    named('resources'),
  ],
  electronResources: [named('app\\.asar')],
  chromium: [named('icudtl\\.dat'), endingIn('\\.pak')],
  mozilla: [named('omni\\.ja')],
  unity: [named('UnityPlayer\\.(so|dll|dylib)')],
  unreal: [named('Engine'), endingIn('\\.(exe|sh)'), named('Manifest_[^/]*\\.txt')],
  renpy: [named('renpy'), named('game'), named('lib')],
  gameMaker: [named('data\\.win|game\\.unx')],
  gog: [named('goggame-\\d+\\.info')],
  gogOnLinux: [named('gameinfo'), named('start\\.sh')],
  launcher: [named('\\.(egstore|itch)')],
  uninstaller: [named('unins\\d+\\.exe')],
  windows: [named('system32', 'i')],
  wine: [named('drive_c'), named('system\\.reg')],
  jetbrains: [named('product-info\\.json'), named('bin')],
  eclipse: [named('\\.eclipseproduct')],
  conda: [named('conda-meta')],
  go: [named('VERSION'), named('bin'), named('pkg'), named('api')],
  flutter: [named('flutter_root\\.iml'), named('bin')],
  androidSdk: [named('platform-tools'), named('platforms|build-tools|licenses')],
});

/** Projects have these marks too, so they count only where nothing says that the folder is one. */
const PROGRAMS_OUTSIDE_PROJECTS: readonly Marks[] = Object.values({
  olderUnity: [endingIn('_Data'), endingIn('\\.(x86|x86_64|exe)')],
  godot: [endingIn('\\.pck'), endingIn('\\.(x86_32|x86_64|arm64|64|exe)')],
  steam: [named('(lib)?steam_api(64)?\\.(dll|so|dylib)')],
  jdk: [named('release'), named('bin'), named('lib')],
  appDir: [named('AppRun')],
  virtualMachine: [endingIn('\\.(vmx|vbox)')],
});

/** Any copy of a system, such as a chroot, has the system's folders below it. */
const SYSTEM: Marks = [named('usr'), named('etc'), named('s?bin')];
const PORTABLE: Marks = [endingIn('\\.exe', 'i'), endingIn('\\.dll', 'i')];
const PREFIX: Marks = [named('bin'), named('lib(64|exec)?')];

/** Few folders have any of these, and one scan for them all spares the others thirty scans. */
const RARE_MARK = roughlyAnyOf(
  [SYSTEM, ...PROGRAMS, ...PROGRAMS_OUTSIDE_PROJECTS, PORTABLE].map(([rarest]) => rarest),
);

const PROJECT_FILE = named(
  [
    '\\.git|\\.hg|\\.svn|\\.jj|package\\.json|Gemfile|pubspec\\.yaml|mix\\.exs',
    'dune-project|Cargo\\.toml|pom\\.xml|go\\.mod|composer\\.json|pyproject\\.toml',
    'setup\\.py|requirements\\.txt|CMakeLists\\.txt|Makefile',
    'build\\.(gradle(\\.kts)?|sbt|zig)',
  ].join('|'),
);
const PROJECT_EXTENSION = endingIn('\\.(gemspec|cabal|sln|csproj)');
const HOME_FILE = named('\\.(bashrc|zshrc|profile|ssh)|Documents|Downloads|Desktop|Pictures');

const LIBRARY_FOLDER = named('lib(s|32|64)?');
const SHARED_LIBRARY = endingIn('\\.(so(\\.\\d+)*|dylib)');
const NAMED_AS_EXECUTABLE = endingIn('\\.(x86|x86_32|x86_64|arm64|aarch64)');
const MAY_BE_EXECUTABLE = /^[^.]+(\.(sh|bin|run)|(\.\d+)*)$/;

export function hasProjectFile(names: NameList): boolean {
  return names.hasMatch(PROJECT_FILE) || names.hasMatch(PROJECT_EXTENSION);
}

function fits(names: NameList, marks: Marks): boolean {
  return marks.every((mark) => names.hasMatch(mark));
}

function looksLikeProgram(folder: Path, name: string): boolean {
  if (!MAY_BE_EXECUTABLE.test(name) || isImported(folder)) {
    return false;
  }
  const stats = ifPossible(() => lstatIfExists(childOf(folder, name)));
  // Unpacking can lose the mode, but a program is usually named like its folder.
  const isNamesake = nameOf(folder).toLowerCase().startsWith(name.toLowerCase());
  return stats?.isFile() === true && (isNamesake || (stats.mode & 0o111n) !== 0n);
}

function hasExecutableWithLibraries(lister: FolderLister, folder: Path, names: NameList): boolean {
  const holdsLibrary = (name: string): boolean =>
    lister.list(childOf(folder, name)).hasMatch(SHARED_LIBRARY);
  if (!names.hasMatch(SHARED_LIBRARY) && !names.matching(LIBRARY_FOLDER).some(holdsLibrary)) {
    return false;
  }
  return (
    names.hasMatch(NAMED_AS_EXECUTABLE) ||
    lister.possibleFiles(folder).some((name) => looksLikeProgram(folder, name))
  );
}

export function kindOfFolder(lister: FolderLister, folder: Path): FolderKind {
  const names = lister.list(folder);
  if (BUNDLE_OR_PROJECT.test(nameOf(folder)) && !hasProjectFile(names)) {
    return 'program';
  }
  const hasRareMark = names.hasMatch(RARE_MARK);
  if (hasRareMark && fits(names, SYSTEM)) {
    return 'system';
  }
  if (names.hasMatch(HOME_FILE)) {
    return 'ordinary';
  }
  if (hasRareMark && PROGRAMS.some((marks) => fits(names, marks))) {
    return 'program';
  }
  if (hasProjectFile(names)) {
    return 'project';
  }
  if (hasRareMark && PROGRAMS_OUTSIDE_PROJECTS.some((marks) => fits(names, marks))) {
    return 'program';
  }
  if ((hasRareMark && fits(names, PORTABLE)) || hasExecutableWithLibraries(lister, folder, names)) {
    return 'portable';
  }
  return fits(names, PREFIX) ? 'prefix' : 'ordinary';
}
