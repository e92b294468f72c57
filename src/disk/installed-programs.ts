// Recognises installed programs, games and bundles, whose files have a job where they are and which
// no project's build would bring back. One is known by its place, or by marks in a folder above the
// path. Marks that an ordinary folder can have by chance are weak: they cover neither the user's
// documents and photos nor a project further down.
import os from 'node:os';
import {
  ancestorsOf,
  childOf,
  isBelow,
  isImported,
  nameOf,
  type Path,
  relativeTo,
  splitHost,
} from '../values/paths';
import { DOCUMENT, PHOTO_OR_FILM } from '../values/personal-files';
import { ifPossible, lstatIfExists, readNames } from './files';

/** Matches a path that lies below a folder with one of these names. */
function below(flags: string, ...folders: string[]): RegExp {
  return new RegExp(`/(${folders.join('|')})/`, flags);
}

/** Matches an absolute path that lies below one of these top folders. */
function belowTop(...folders: string[]): RegExp {
  return new RegExp(`^/(${folders.join('|')})/`);
}

/** Matches a relative path that starts with one of these folders. */
function startingWith(...folders: string[]): RegExp {
  return new RegExp(`^(${folders.join('|')})/`);
}

function named(...names: string[]): RegExp {
  return new RegExp(`^(${names.join('|')})$`);
}

const SYSTEM = belowTop(
  'usr|opt|etc|boot|efi|s?bin|lib(32|64|x32|exec)?|snap|nix|gnu|var/(lib|snap|opt|db)',
  'Applications|Library|System|private/(etc|var/db)',
);
const PROJECTS_IN_SYSTEM = /^\/(usr\/(home|(local\/)?(src|www))|System\/Volumes\/Data\/Users)\//;
/** Service accounts have such homes, which are nobody's own folder. */
const SYSTEM_HOME = /^\/((usr\/)?(local|s?bin|games)?|usr|opt|etc|var|var\/lib)$/;

const PACKAGES = below(
  '',
  'node_modules|site-packages|dist-packages|resources/app|pipx/venvs|go/pkg/mod',
  '\\.(vscode|cursor|windsurf|vscodium|antigravity)[^/]*/(extensions|bin|cli)',
  '\\.(nvm|volta|asdf|pyenv|rbenv|rvm|rustup|sdkman|fnm|nodenv)',
  '\\.(npm-global|linuxbrew|ghcup|opam|espressif|platformio)',
  '\\.(vim|emacs\\.d|atom|oh-my-zsh|config|var/app)',
  '\\.(bun/install/global|cargo/(bin|registry|git)|pub-cache|dotnet)',
  '\\.local/(bin|lib|opt|pipx|share)',
  'Library/(Application Support|Containers|Group Containers|Frameworks|pnpm)',
  '(ana|mini)conda\\d?|(mini|mamba)forge\\d?|micromamba|\\.conda',
  'Android/[Ss]dk|android-(sdk|ndk)[^/]*|google-cloud-sdk',
  'flatpak/(app|runtime|repo)|snap/[^/]+/(current|common|x?\\d+)',
  'wp-content/(plugins|mu-plugins|themes|uploads)|wp-includes|wp-admin',
);

/** Windows and macOS ignore case in these. */
const GAMES_AND_WINDOWS = below(
  'i',
  'steamapps|\\.steam|compatibilitytools\\.d|GOG Games|GOG Galaxy|Epic Games',
  '(EA|Origin|Riot) Games|XboxGames',
  'Games/(Heroic|Lutris|itch)|itch/apps|lutris/(runners|runtime)|\\.minecraft',
  'drive_c|Program Files( \\([^/]+\\))?|ProgramData|AppData/(Local|LocalLow|Roaming)',
  'Windows/(System32|SysWOW64|WinSxS)',
);

const BUNDLE_EXTENSIONS = [
  'appex|appdir|xcframework|kext|xpc|prefpane|qlgenerator',
  'mdimporter|saver|dsym',
  'vst3?|aaxplugin|lv2|jdk|xctoolchain|xcarchive|xcodeproj|xcassets',
  '(photos|photo|ap|migratedphoto|imovie|music|tv)library|fcpbundle|logicx|lrdata',
  'lrlibrary|cocatalog',
  'sparsebundle|backupbundle|vmwarevm|pvm|utm|rtfd|scriv',
];
const BUNDLES = below('i', `[^/]+\\.(${BUNDLE_EXTENSIONS.join('|')})`);
/** These endings are ordinary words, so a project can have such a name too. */
const BUNDLE_OR_PROJECT = /.\.(app|framework|bundle|plugin|component|sdk|band|pages|numbers|key)$/i;

/** A name, or a pattern for one. */
type Mark = string | RegExp;

/** A folder that has all the marks of one row is a program. */
const PROGRAM_MARKS: Readonly<Record<string, readonly Mark[]>> = {
  electron: [
    'resources',
    /^(resources\.pak|chrome_100_percent\.pak|LICENSES\.chromium\.html|chrome-sandbox)$/,
  ],
  electronResources: ['app.asar'],
  chromium: ['icudtl.dat', /\.pak$/],
  mozilla: ['omni.ja'],
  unity: [/^UnityPlayer\.(so|dll|dylib)$/],
  unreal: ['Engine', /\.(exe|sh)$/, /^Manifest_.*\.txt$/],
  renpy: ['renpy', 'game', 'lib'],
  gameMaker: [/^(data\.win|game\.unx)$/],
  gog: [/^goggame-\d+\.info$/],
  gogOnLinux: ['gameinfo', 'start.sh'],
  launcher: [/^\.(egstore|itch)$/],
  uninstaller: [/^unins\d+\.exe$/],
  windows: [/^system32$/i],
  wine: ['drive_c', 'system.reg'],
  jetbrains: ['product-info.json', 'bin'],
  eclipse: ['.eclipseproduct'],
  conda: ['conda-meta'],
  go: ['VERSION', 'bin', 'pkg', 'api'],
  flutter: ['flutter_root.iml', 'bin'],
  androidSdk: ['platform-tools', /^(platforms|build-tools|licenses)$/],
};

/** Any copy of a system, such as a chroot, has the system's folders below it. */
const SYSTEM_MARKS: readonly Mark[] = ['usr', 'etc', /^s?bin$/];
/** Projects have these marks too, so they count only where nothing says that the folder is one. */
const MARKS_OUTSIDE_PROJECTS: Readonly<Record<string, readonly Mark[]>> = {
  olderUnity: [/_Data$/, /\.(x86|x86_64|exe)$/],
  godot: [/\.pck$/, /\.(x86_32|x86_64|arm64|64|exe)$/],
  steam: [/^(lib)?steam_api(64)?\.(dll|so|dylib)$/],
  jdk: ['release', 'bin', 'lib'],
  appDir: ['AppRun'],
  virtualMachine: [/\.(vmx|vbox)$/],
};
const PORTABLE_MARKS: readonly Mark[] = [/\.exe$/i, /\.dll$/i];
const SHARED_LIBRARY = /\.(so(\.\d+)*|dylib)$/;
const NAMED_AS_EXECUTABLE = /\.(x86|x86_32|x86_64|arm64|aarch64)$/;
const MAY_BE_EXECUTABLE = /^[^.]+(\.(sh|bin|run)|(\.\d+)*)$/;
const PREFIX_MARKS: readonly Mark[] = ['bin', /^lib(64|exec)?$/];
/** Of a folder that is known only by `bin` and `lib`, no more than these count as the program. */
const PREFIX_PARTS = startingWith(
  's?bin|lib\\w*|share|include|etc|conf(ig)?|man|docs?|plugins|modules|resources|assets',
  'data|jre|jbr|runtime|tools',
);

/** Where a program keeps pictures, tables and packages of its own. */
const ASSET_FOLDERS =
  /(^|\/)(lib\w*|share|res|resources|assets|textures|datafiles|plugins|addons|skins|themes)\//i;
const PERSONAL_FOLDERS = /(^|\/)(photos|pictures|screenshots|documents|DCIM)(\/|$)/i;
const TABLE = /\.[ct]sv$/i;

const PROJECT_FILE = named(
  '\\.git|\\.hg|\\.svn|\\.jj|package\\.json|Gemfile|pubspec\\.yaml|mix\\.exs',
  'dune-project|Cargo\\.toml|pom\\.xml|go\\.mod|composer\\.json|pyproject\\.toml',
  'setup\\.py|requirements\\.txt|CMakeLists\\.txt|Makefile',
  'build\\.(gradle(\\.kts)?|sbt|zig)|.*\\.(gemspec|cabal|sln|csproj)',
);
const HOME_FILE = /^(\.bashrc|\.zshrc|\.profile|\.ssh|Documents|Downloads|Desktop|Pictures)$/;
/** Things of all kinds land in these, so a program's files there say nothing about the rest. */
const SHARED_PLACE = named(
  '/(root|tmp|var/tmp|srv|mnt|media|data|usr(/local)?)?',
  '/((usr/|var/)?home|Users)(/[^/]+)?',
  '[^]*/(Downloads|Desktop|Documents)',
);

/**
 * Two kinds are weak: a `portable` folder has an executable with its libraries, and a `prefix` is
 * laid out like /usr/local.
 */
type Kind = 'program' | 'portable' | 'prefix' | 'system' | 'project' | 'ordinary';

function hasAll(names: readonly string[], marks: readonly Mark[]): boolean {
  return marks.every((mark) =>
    typeof mark === 'string' ? names.includes(mark) : names.some((name) => mark.test(name)),
  );
}

/** Whether a folder with these entries is the top of a project. */
export function isProject(names: readonly string[]): boolean {
  return hasAll(names, [PROJECT_FILE]);
}

/** Whether a weak mark covers the path, which is given relative to the marked folder. */
function isWeaklyCovered(relative: string, isInProject: boolean): boolean {
  if (DOCUMENT.test(relative)) {
    return false;
  }
  const isPersonal = [PHOTO_OR_FILM, TABLE, PERSONAL_FOLDERS].some((kind) => kind.test(relative));
  return ASSET_FOLDERS.test(relative) || !(isInProject || isPersonal);
}

function looksLikeProgram(folder: Path, name: string): boolean {
  if (NAMED_AS_EXECUTABLE.test(name)) {
    return true;
  }
  if (!MAY_BE_EXECUTABLE.test(name) || isImported(folder)) {
    return false;
  }
  const stats = ifPossible(() => lstatIfExists(childOf(folder, name)));
  // Unpacking can lose the mode, but a program is usually named like its folder.
  const isNamesake = nameOf(folder).toLowerCase().startsWith(name.toLowerCase());
  return stats?.isFile() === true && (isNamesake || (stats.mode & 0o111n) !== 0n);
}

function isSystemPath(path: string): boolean {
  return SYSTEM.test(path) && !PROJECTS_IN_SYSTEM.test(path);
}

function covers(kind: Kind, relative: string, isInProject: boolean): boolean {
  switch (kind) {
    case 'program':
      return true;
    case 'portable':
      return isWeaklyCovered(relative, isInProject);
    case 'prefix':
      return PREFIX_PARTS.test(relative) && isWeaklyCovered(relative, isInProject);
    case 'system':
      return isSystemPath(`/${relative}`);
    default:
      return false;
  }
}

export function namesOnDisk(folder: Path): readonly string[] {
  return isImported(folder) ? [] : (ifPossible(() => readNames(folder)) ?? []);
}

/** It caches what it learns of each folder, so create one for each command. */
export class InstalledPrograms {
  private readonly kinds = new Map<Path, Kind>();
  private readonly home = (ifPossible(os.homedir) ?? '/').replace(/(.)\/+$/, '$1') as Path;

  constructor(private readonly namesIn: (folder: Path) => readonly string[] = namesOnDisk) {}

  /**
   * Whether the path lies in an installed program, game or bundle. The program's own top folder
   * does not.
   */
  holds(path: Path): boolean {
    if (this.holdsByPlace(path)) {
      return true;
    }
    let isInProject = false;
    for (const folder of ancestorsOf(path)) {
      const kind = this.kindOf(folder);
      if (covers(kind, relativeTo(folder, path), isInProject)) {
        return true;
      }
      isInProject ||= kind === 'project';
      if (folder === this.home) {
        break;
      }
    }
    return false;
  }

  /** The part of `holds` that reads no folder. */
  holdsByPlace(path: Path): boolean {
    const isInHome = isBelow(path, this.home) && !SYSTEM_HOME.test(this.home);
    if (!isInHome && isSystemPath(splitHost(path).path)) {
      return true;
    }
    const judged = isInHome ? `/${relativeTo(this.home, path)}` : path;
    return PACKAGES.test(judged) || GAMES_AND_WINDOWS.test(judged) || BUNDLES.test(judged);
  }

  private kindOf(folder: Path): Kind {
    const kind = this.kinds.get(folder) ?? this.examine(folder);
    this.kinds.set(folder, kind);
    return kind;
  }

  private examine(folder: Path): Kind {
    if (folder === this.home || SHARED_PLACE.test(splitHost(folder).path)) {
      return 'ordinary';
    }
    const names = this.namesIn(folder);
    if (BUNDLE_OR_PROJECT.test(nameOf(folder)) && !isProject(names)) {
      return 'program';
    }
    if (hasAll(names, SYSTEM_MARKS)) {
      return 'system';
    }
    if (hasAll(names, [HOME_FILE])) {
      return 'ordinary';
    }
    if (Object.values(PROGRAM_MARKS).some((marks) => hasAll(names, marks))) {
      return 'program';
    }
    if (isProject(names)) {
      return 'project';
    }
    if (Object.values(MARKS_OUTSIDE_PROJECTS).some((marks) => hasAll(names, marks))) {
      return 'program';
    }
    if (hasAll(names, PORTABLE_MARKS) || this.hasExecutableWithLibraries(folder, names)) {
      return 'portable';
    }
    return hasAll(names, PREFIX_MARKS) ? 'prefix' : 'ordinary';
  }

  private hasExecutableWithLibraries(folder: Path, names: readonly string[]): boolean {
    const inLib = names
      .filter((name) => /^lib(s|32|64)?$/.test(name))
      .flatMap((name) => this.namesIn(childOf(folder, name)));
    const hasLibraries = hasAll(names, [SHARED_LIBRARY]) || hasAll(inLib, [SHARED_LIBRARY]);
    return hasLibraries && names.some((name) => looksLikeProgram(folder, name));
  }
}
