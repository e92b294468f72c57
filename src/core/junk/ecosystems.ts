// The kinds of folder that a tool can make again. docs/junk.md gives the reasons.
import { mayBePersonal } from '../../values/personal-files';

/**
 * A path of wildcards such as `{debug,release}/deps`, which ends in a slash where it must be a
 * folder, or a test for one name.
 */
export type Mark = string | Pick<RegExp, 'test'>;

/** The first rule whose name, place and marks fit is the only one that can make a folder junk. */
export interface JunkRule {
  readonly tool: string;
  /** Without names, any folder that has the mark inside, which is then a plain name. */
  readonly names?: readonly string[];
  /** What the folder's path must match. */
  readonly place?: RegExp;
  /** One of these must be beside the folder. */
  readonly beside?: readonly Mark[];
  /** One of these must be inside it. */
  readonly inside?: readonly Mark[];
  /** It needs a valid CACHEDIR.TAG, and belongs to no project. */
  readonly isCache?: boolean;
  /** People give their own folders this name too, so it must be known to be untracked. */
  readonly isOrdinaryWord?: boolean;
  /**
   * What else the tool puts at the top of the folder. An entry that starts none of these or of
   * `inside` is foreign.
   */
  readonly makes: readonly Mark[];
  /** Executables without an extension, which can have any name, are its own too. */
  readonly makesPrograms?: boolean;
  /** The folder is surely the tool's, so a stray file is no objection unless it looks personal. */
  readonly allowsStrayFiles?: boolean;
  /** What its packages have recorded is its own too. */
  readonly isVirtualEnvironment?: boolean;
  /** People put things in its subfolders, so these are searched for documents and scripts. */
  readonly isBuildOutput?: boolean;
  /** Relative paths of the text files and scripts that the build writes near the top. */
  readonly generates?: RegExp;
  /** A file in it that lists the subfolders to which `copies` applies. */
  readonly manifest?: string;
  /** Like `makes`, for subfolders that a project could have had before the tool came. */
  readonly makesIn?: Readonly<Record<string, readonly Mark[]>>;
  /** Relative paths at which what looks like a key or a database is a copy, or the tool's own. */
  readonly copies?: RegExp;
  /** Relative paths of the git repositories that the tool fetches itself. */
  readonly fetches?: RegExp;
}

export const CACHE_TAG = 'CACHEDIR.TAG';
export const CMAKE_CACHE = 'CMakeCache.txt';

function anyOf(...patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join('|'));
}

const GRADLE = ['{build,settings}.gradle', '{build,settings}.gradle.kts'];
const PYTHON = ['pyproject.toml', 'setup.py', 'setup.cfg', 'tox.ini', 'noxfile.py'];

/** For a folder that only its tool would name so, and whose layout changes with each version. */
const ANY_BUT_DOCUMENTS: readonly Mark[] = [{ test: (name) => !mayBePersonal(name) }];

const CARGO: Omit<JunkRule, 'tool'> = {
  allowsStrayFiles: true,
  isBuildOutput: true,
  generates: /^(doc|criterion|tests|llvm-cov[^/]*|flycheck[^/]*)\//,
  makes: [
    '{debug,release,doc,package,tmp,cargo-timings}/',
    '{rust-analyzer,flycheck*,nextest,criterion,llvm-cov*,miri}/',
    '{cxxbridge,wasm-bindgen,wheels,maturin,sqlx,tests,tarpaulin,debian,rls}/',
    '{CACHEDIR.TAG,.rustc_info.json,.rustdoc_fingerprint.json}',
    '{.future-incompat-report.json,.cargo-*lock}',
    // Other profiles, and other platforms.
    '*/{.fingerprint,.cargo-lock,CACHEDIR.TAG}',
    '*-*/{debug,release}/',
  ],
  copies: /(^|\/)build\/[^/]+\/out\/|^package\//,
};

const IN_LIB = ['{python*,pypy*,graalpy*,site-packages,pkgconfig,cmake}/', '*.{a,so,so.*,dylib}'];

const VENV: JunkRule = {
  tool: 'venv',
  inside: ['pyvenv.cfg'],
  isVirtualEnvironment: true,
  makes: ['{lib,Lib,lib64}/', '{.gitignore,.lock,.Python,CACHEDIR.TAG,pip-selfcheck.json}'],
  makesIn: { lib: IN_LIB, lib64: IN_LIB },
  copies: /^(share|etc)\/jupyter\//,
};

/** "Cache" as one word of a name proves nothing, unless the name is hidden or a tool's. */
const CACHE_NAMES = [
  's?ccache|_*cache(s|dir)?_*',
  '\\.([^/]*[._-]|s?c)?cache(s|dir)?([._-][^/]*)?',
  '(build|pip|uv|npm|yarn|pnpm|go|cargo|bazel|gradle|composer|restic|borg|font|shader)[._-]?cache',
];
const CACHE_PLACE = new RegExp(
  [
    '/(\\.cache|Library/Caches|var/cache|\\.gradle/caches)/',
    '/\\.cargo/(registry|git)$',
    `/(${CACHE_NAMES.join('|')})$`,
  ].join('|'),
  'i',
);

const TAGGED = { tool: 'cache', inside: [CACHE_TAG], isCache: true };

export const JUNK_RULES: readonly JunkRule[] = [
  {
    tool: 'npm',
    names: ['node_modules'],
    beside: ['package.json'],
    makes: ['*/', '.*'],
    allowsStrayFiles: true,
    copies: /^(\.(pnpm|store|bun|deno|cache)|[^.][^/]*)\//,
  },
  {
    tool: 'npm',
    names: ['.next', '.nuxt', '.svelte-kit', '.angular', '.turbo', '.parcel-cache'],
    beside: ['package.json'],
    makes: ANY_BUT_DOCUMENTS,
    copies: /^(dev\/)?(standalone|cache)\//,
  },
  {
    tool: 'cargo',
    names: ['target'],
    isOrdinaryWord: true,
    beside: ['Cargo.toml'],
    inside: [CACHE_TAG, '.rustc_info.json', '{debug,release}/{.fingerprint,.cargo-lock,deps}'],
    ...CARGO,
  },
  {
    tool: 'maven',
    names: ['target'],
    isOrdinaryWord: true,
    beside: ['pom.xml'],
    isBuildOutput: true,
    generates: /^((surefire|failsafe)-reports|site|apidocs|reports\/apidocs)\/|^checkstyle-/,
    inside: [
      '{maven-status,maven-archiver,classes,test-classes,generated-sources,surefire-reports}/',
    ],
    makes: [
      '{generated-*,maven-*,surefire*,failsafe-reports,site,reports}/',
      '{apidocs,javadoc-bundle-options,dependency*}/',
      '{antrun,archive-tmp,lib,quarkus*,kotlin-ic,m2e-wtp,native,tmp}/',
      '*.{jar,war,ear,jar.original,war.original,pom,asc,exec}',
      '{checkstyle-*,pmd.xml,spotbugs*,bom.*,.plxarc,*.timestamp,*-bin.zip,*-bin.tar.gz}',
      '*/{WEB-INF,META-INF}/',
    ],
    copies: /^(test-)?classes\/|\/WEB-INF\//,
  },
  {
    tool: 'sbt',
    names: ['target'],
    isOrdinaryWord: true,
    beside: ['build.sbt'],
    isBuildOutput: true,
    inside: ['{scala-[0-9]*,streams,global-logging,task-temp-directory}/'],
    makes: [
      '{bg-jobs,config-classes,resolution-cache,test-reports}/',
      '{universal,docker,web,out,zinc,*classes}/',
      '.history*',
    ],
    copies: /(^|\/)(test-)?classes\//,
  },
  {
    tool: 'gradle',
    names: ['build'],
    isOrdinaryWord: true,
    beside: GRADLE,
    isBuildOutput: true,
    generates: /^(intermediates|generated|kotlin|js|wasm)\//,
    inside: [
      '{classes,intermediates,generated,kotlin,test-results}/',
      'libs/*.{jar,war}',
      'outputs/{apk,aar,bundle,logs}/',
      'reports/{tests,problems,configuration-cache}/',
    ],
    makes: [
      '{tmp,libs,outputs,reports,resources,distributions,install,jacoco}/',
      '{publications,generated-*,kotlin*,kspCaches}/',
      '{.transforms,snapshot,js,wasm,compose,native}/',
      '{pluginDescriptors,pluginUnderTestMetadata,spotless*}/',
      '{bootScripts,resolvedMainClassName}',
      'docs/javadoc/',
      'scripts/*.bat',
    ],
    copies:
      /^(resources|classes|intermediates|generated)\/[^/]+\/|^tmp\/(\.cache|expandedArchives)\//,
  },
  {
    tool: 'gradle',
    names: ['.gradle'],
    beside: GRADLE,
    makes: [
      '{[0-9]*,buildOutputCleanup,vcs-*,configuration-cache,checksums}/',
      '{noVersion,kotlin,nodejs,npm,yarn,nb-cache}/',
      '{file-system.probe,config.properties,workspace-id.txt*}',
    ],
  },
  { tool: 'python', names: ['__pycache__'], inside: ['*.pyc'], makes: ['*.{pyo,pyc.*,nbi,nbc}'] },
  { tool: 'python', names: ['__pycache__'], beside: ['*.py'], makes: ['*.{pyo,pyc.*,nbi,nbc}'] },
  { tool: 'python', names: ['.tox', '.nox'], beside: PYTHON, makes: ANY_BUT_DOCUMENTS },
  {
    tool: 'composer',
    names: ['vendor'],
    isOrdinaryWord: true,
    beside: ['composer.json'],
    inside: ['autoload.php', 'composer/{installed.json,autoload_*.php}'],
    makes: ['{bin,composer}/', 'autoload_*.php', '*/*/'],
    copies: /^[^/]+\/[^/]+\//,
    fetches: /^[^/]+\/[^/]+$/,
  },
  {
    tool: 'dotnet',
    names: ['obj'],
    isOrdinaryWord: true,
    beside: ['*.{cs,fs,vb}proj'],
    isBuildOutput: true,
    generates: /proj\.[^/]*\.txt$|\/(Package|PubTmp)\//,
    inside: [
      'project.assets.json',
      'project.nuget.cache',
      '*.nuget.*',
      '{Debug,Release}/{net*,*.cache,*.txt,*.dll}',
    ],
    makes: [
      '{Debug,Release,x64,x86,ARM64,Container}/',
      '*/net[0-9]*/',
      '{*.cache,rider.*,project.*.json,*proj.*,staticwebassets*}',
    ],
  },
  {
    tool: 'swift',
    names: ['.build'],
    isOrdinaryWord: true,
    beside: ['Package.swift'],
    isBuildOutput: true,
    generates: /\/swift-version[^/]*\.txt$/,
    inside: [
      '{workspace-state.json,build.db,debug.yaml,release.yaml}',
      '{debug,release,checkouts}/',
      '*-*-*/{debug,release}/',
    ],
    makes: [
      '{repositories,artifacts,plugins,prebuilts,registry,index-build,apple,out}/',
      '{.lock,*.yaml,manifest.db*,CACHEDIR.TAG}',
    ],
    copies: anyOf(
      /(^|\/)(build|manifest)\.db$/,
      /^(index-build\/)?(checkouts|artifacts|registry)\//,
      /\.(bundle|resources)\//,
    ),
    fetches: /^(index-build\/)?(checkouts|repositories)\/[^/]+$/,
  },
  {
    tool: 'cocoapods',
    names: ['Pods'],
    isOrdinaryWord: true,
    beside: ['Podfile'],
    inside: ['Manifest.lock', 'Pods.xcodeproj', 'Target Support Files'],
    makes: ['*/'],
    isBuildOutput: true,
    manifest: 'Manifest.lock',
    copies: /\//,
  },
  { tool: 'dart', names: ['.dart_tool'], beside: ['pubspec.yaml'], makes: ANY_BUT_DOCUMENTS },
  {
    tool: 'dart',
    names: ['build'],
    isOrdinaryWord: true,
    beside: ['pubspec.yaml'],
    isBuildOutput: true,
    inside: [
      '{.last_build_id,.build.manifest,*.dill,*.dill.*}',
      '{flutter_assets,unit_test_assets,native_assets,test_cache}',
      'app/{intermediates,outputs}/',
      'web/{main.dart.js,flutter.js}',
      '{ios,macos}/{*iphone*,Build,XCBuildData}/',
      '{linux,windows}/{x64,arm64}/',
    ],
    makes: [
      /^[\da-f]{32}$/,
      '*/{intermediates,generated,tmp}/',
      '{kotlin,reports,.cxx,native_hooks}/',
    ],
    copies: /(^|\/)(flutter_assets|unit_test_assets|intermediates|assets)\//,
  },
  {
    tool: 'mix',
    names: ['_build'],
    isOrdinaryWord: true,
    beside: ['mix.exs'],
    inside: ['*/lib/'],
    isBuildOutput: true,
    makes: ['{esbuild,tailwind,dart-sass,sass,bun}*', '.mix*'],
    copies: /^[^/]+\/(rel\/[^/]+\/)?lib\//,
  },
  {
    tool: 'mix',
    names: ['deps'],
    isOrdinaryWord: true,
    beside: ['mix.exs'],
    inside: ['*/{.hex,hex_metadata.config,.fetch,.git}'],
    makes: [],
    copies: /\//,
    fetches: /^[^/]+$/,
  },
  {
    tool: 'dune',
    names: ['_build'],
    isOrdinaryWord: true,
    beside: ['dune-project'],
    inside: ['{.db,.digest-db,.filesystem-clock,log}', 'default/'],
    makes: ['.*', '{install,_private,default.*}/', '*/.dune/', 'trace.*'],
    copies: /^\.db$|^(default|install)[^/]*\//,
  },
  {
    tool: 'stack',
    names: ['.stack-work'],
    beside: ['stack.yaml'],
    makes: ANY_BUT_DOCUMENTS,
    copies: /^stack\.sqlite3$|^install\//,
  },
  {
    tool: 'cabal',
    names: ['dist-newstyle'],
    beside: ['cabal.project', '*.cabal'],
    isBuildOutput: true,
    makes: ['{build,cache,packagedb,tmp,src,sdist}/', '*-docs.tar.gz', CACHE_TAG],
    copies: /^src\//,
    fetches: /^src\/[^/]+$/,
  },
  {
    tool: 'zig',
    names: ['.zig-cache', 'zig-cache'],
    beside: ['build.zig'],
    makes: ['?/', 'tmp/', CACHE_TAG],
  },
  {
    tool: 'zig',
    names: ['zig-out'],
    beside: ['build.zig'],
    isBuildOutput: true,
    makes: ['{bin,lib,include,share,docs}/'],
  },
  {
    // Not `environment` or `terraform.tfstate`: without them the next command addresses another
    // workspace or backend.
    tool: 'terraform',
    names: ['.terraform'],
    beside: ['*.tf'],
    makes: ['{providers,modules,plugins}/'],
    copies: /^(providers|modules)\/[^/]+\/(?!.*\.tfstate)/,
    fetches: /^modules\/[^/]+$/,
  },
  {
    // By name too, since a build made in the source folder puts the same mark there.
    tool: 'cmake',
    names: ['build', '_build', 'cmake-build-debug', 'cmake-build-release'],
    isOrdinaryWord: true,
    beside: ['CMakeLists.txt', '*/CMakeLists.txt'],
    inside: [CMAKE_CACHE],
    makes: [
      '{CMakeFiles,Testing,_deps,_CPack_Packages,.cmake,.cache,.qt*}/',
      '{bin,lib,lib64,include,generated,Debug,Release,*_autogen,*.dir}/',
      '*/{CMakeFiles,cmake_install.cmake}',
      '*/*/cmake_install.cmake',
      '*.{cmake,ninja,o,a,so,so.*,dylib,dll,lib,exe,pdb,elf,hex,map}',
      '*.{h,hpp,pc,cbp,sln,vcxproj*,xcodeproj}',
      '{Makefile,compile_commands.json,install_manifest*.txt}',
      '{DartConfiguration.tcl,.ninja_*,.gitignore}',
    ],
    makesPrograms: true,
    isBuildOutput: true,
    generates: /(^|\/)(CMakeFiles\/|(CMake\w+|install_manifest[^/]*)\.txt$)|^(Testing|\.qt[^/]*)\//,
    copies: /^_deps\//,
    fetches: /^_deps\/[^/]+-src$/,
  },
  { ...VENV, names: ['.venv', 'venv'], allowsStrayFiles: true },
  VENV,
  { ...TAGGED, inside: ['.rustc_info.json'], ...CARGO },
  { ...TAGGED, names: ['.pytest_cache'], makes: ['{v,d}/', '.gitignore', 'README.md'] },
  {
    ...TAGGED,
    names: ['.mypy_cache', '.ruff_cache'],
    makes: ['{[0-9]*,content}/', '.gitignore', 'missing_stubs'],
    copies: /\.db$/,
  },
  {
    ...TAGGED,
    place: CACHE_PLACE,
    makes: ['*'],
    copies: /\.(db|sqlite3?)$|^(registry\/)?src\/|^archive-v\d+\//,
  },
  // Anywhere else, people tag what they want left out of backups, so nothing but the tag is known
  // to be a cache's.
  { ...TAGGED, makes: [] },
];
