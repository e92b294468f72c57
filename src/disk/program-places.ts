// The places where systems, package managers and game launchers install things. A path alone shows
// whether it lies in one.
import { isBelow, type Path, relativeTo, splitHost } from '../values/paths';

/** Matches a path that lies below a folder with one of these names. */
function below(flags: string, ...folders: string[]): RegExp {
  return new RegExp(`/(${folders.join('|')})/`, flags);
}

/** Matches an absolute path that lies below one of these top folders. */
function belowTop(...folders: string[]): RegExp {
  return new RegExp(`^/(${folders.join('|')})/`);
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

/** Whether an absolute path lies in the operating system's own folders. */
export function isSystemPath(path: string): boolean {
  return SYSTEM.test(path) && !PROJECTS_IN_SYSTEM.test(path);
}

/** Of a path in the home folder only the part below it counts, since a home can be anywhere. */
export function isInProgramPlace(path: Path, home: Path): boolean {
  const isInHome = isBelow(path, home) && !SYSTEM_HOME.test(home);
  if (!isInHome && isSystemPath(splitHost(path).path)) {
    return true;
  }
  const judged = isInHome ? `/${relativeTo(home, path)}` : path;
  return PACKAGES.test(judged) || GAMES_AND_WINDOWS.test(judged) || BUNDLES.test(judged);
}
