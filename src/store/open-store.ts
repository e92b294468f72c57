import fs from 'node:fs';
import {
  closing,
  ifPossible,
  lstatIfExists,
  makePrivateFolder,
  openFile,
  openRegular,
  readFully,
} from '../disk/files';
import { isLiveFile } from '../disk/live-files';
import { nearestFolder, probeForSpaceError } from '../disk/room';
import type { AdviceLine } from '../values/advice';
import {
  codeOf,
  GlsError,
  isOutOfSpace,
  isOverQuota,
  isSystemError,
  reasonOf,
} from '../values/errors';
import { type Path, parentOf } from '../values/paths';
import { BUSY_TIMEOUT_MS, Connection } from './connection';
import { isBusy, openSqlite, type Sqlite } from './sqlite';

/** One of gls's SQLite files. */
export interface StoreKind {
  readonly name: string;
  /** Marks the file as ours, so that nobody else's database is ever changed. */
  readonly applicationId: number;
  readonly migrations: readonly string[];
  /** Run once on a new file, before its first table. */
  readonly setUp: string;
  /** Matches the path that gls itself chooses for the file. */
  readonly ownPath: RegExp;
  /** What to do about a damaged file. */
  readonly remedy: AdviceLine;
  /** What to do when its disk is full. */
  readonly whenFull: readonly AdviceLine[];
}

const APPLICATION_ID_OFFSET = 68;

/**
 * Whether gls made the file. The application id in its header decides. If the header is too damaged
 * to be any database's, the file counts as gls's when it has gls's usual path.
 */
function isOwnFile(kind: StoreKind, file: Path): boolean {
  const stats = ifPossible(() => lstatIfExists(file));
  // A file that stays open has passed `checkedVersion`.
  if (stats && isLiveFile(file, stats)) {
    return true;
  }
  const fd = ifPossible(() => openRegular(file));
  if (fd === undefined) {
    return false;
  }
  const header = Buffer.alloc(APPLICATION_ID_OFFSET + 4);
  closing(fd, () => readFully(fd, header));
  if (header.readUInt32BE(APPLICATION_ID_OFFSET) === kind.applicationId) {
    return true;
  }
  const isOtherDatabase = header.toString('latin1').startsWith('SQLite format 3');
  return kind.ownPath.test(file) && !isOtherDatabase;
}

function foreignFileError(kind: StoreKind, file: Path): GlsError {
  const what = ifPossible(() => lstatIfExists(file))?.isDirectory() ? 'is a folder, not' : 'is not';
  const next = kind.ownPath.test(file)
    ? 'Rename it to make way for one.'
    : 'Name a catalog, or a new file, instead.';
  return new GlsError(
    'storage',
    `${file} ${what} a gls ${kind.name}`,
    `It was left as it is. ${next}`,
  );
}

function damagedFileError(kind: StoreKind, file: Path): GlsError {
  if (!isOwnFile(kind, file)) {
    return foreignFileError(kind, file);
  }
  const remedy = typeof kind.remedy === 'string' ? [kind.remedy] : kind.remedy.parts;
  return new GlsError('storage', `${file} is damaged, or is not a gls ${kind.name}`, {
    parts: ['It was left as it is. ', ...remedy],
  });
}

/** Turns a failure of SQLite into a GlsError with advice. Any other error is returned as it is. */
export function explainStoreError(error: unknown, kind: StoreKind, file: Path): unknown {
  const code = codeOf(error);
  if (!code.startsWith('SQLITE_')) {
    return error;
  }
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) {
    return damagedFileError(kind, file);
  }
  return unusableStoreError(error, kind, file);
}

/** SQLite reports a quota as an I/O error, and a lack of inodes as a file that cannot be opened. */
function spaceErrorBehind(error: unknown, file: Path): unknown {
  if (/^SQLITE_(IOERR|CANTOPEN)/.test(codeOf(error))) {
    const found = probeForSpaceError(nearestFolder(file));
    if (found) {
      return found;
    }
  }
  return isOutOfSpace(error) ? error : undefined;
}

/**
 * The error for a store that SQLite or the system cannot use. If the cause is a full disk or quota,
 * in whatever form, `isOutOfSpace` is true of the result.
 */
export function unusableStoreError(error: unknown, kind: StoreKind, file: Path): GlsError {
  const subject = `cannot use the ${kind.name} ${file}`;
  const spaceError = spaceErrorBehind(error, file);
  if (spaceError === undefined) {
    const advice =
      'Check that its disk has space, and that you may write to the file and its folder.';
    return Object.assign(new GlsError('storage', `${subject}: ${reasonOf(error)}`, advice), {
      cause: error,
    });
  }
  const code = isOverQuota(spaceError) ? 'EDQUOT' : 'ENOSPC';
  const problem = code === 'EDQUOT' ? 'your disk quota is full' : 'the disk is full';
  const cause = Object.assign(new Error(problem, { cause: error }), { code });
  return Object.assign(new GlsError('storage', `${subject}: ${problem}`, ...kind.whenFull), {
    cause,
  });
}

/** An existing file is not opened: closing a descriptor would drop this process's locks on it. */
export function createPrivateFile(file: Path): void {
  makePrivateFolder(parentOf(file));
  try {
    fs.closeSync(openFile(file, 'wx', 0o600));
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') {
      throw error;
    }
  }
}

/** The number of migrations that the file has had. */
export function checkedVersion(sqlite: Sqlite, kind: StoreKind, file: Path): number {
  const [id, version, tables] = sqlite
    .prepare(
      'SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) ' +
        'FROM pragma_application_id, pragma_user_version',
    )
    .raw()
    .get() as number[];
  if (id !== kind.applicationId && (id !== 0 || version !== 0 || tables > 0)) {
    throw foreignFileError(kind, file);
  }
  if (version <= kind.migrations.length) {
    return version;
  }
  throw new GlsError(
    'storage',
    `the ${kind.name} ${file} was written by a newer gls ` +
      `(format ${version}; this one reads up to ${kind.migrations.length})`,
    'It was left as it is. Upgrade gls to use it.',
  );
}

/** All the missing migrations are one transaction, so a failure leaves the file as it was. */
export function migrate(sqlite: Sqlite, kind: StoreKind, file: Path): void {
  const version = checkedVersion(sqlite, kind, file);
  if (version === kind.migrations.length) {
    return;
  }
  if (version === 0) {
    sqlite.exec(kind.setUp);
  }
  const upgrade = sqlite.transaction(() => {
    // Another process may have done the work while this one waited for the lock.
    for (const migration of kind.migrations.slice(checkedVersion(sqlite, kind, file))) {
      sqlite.exec(migration);
    }
    sqlite.exec(
      `PRAGMA application_id = ${kind.applicationId}; ` +
        `PRAGMA user_version = ${kind.migrations.length}`,
    );
  });
  upgrade.immediate();
}

function connect(kind: StoreKind, file: Path): Connection {
  const sqlite = openSqlite(file, { timeout: BUSY_TIMEOUT_MS });
  try {
    migrate(sqlite, kind, file);
    return new Connection(sqlite);
  } catch (error) {
    sqlite.close();
    throw error;
  }
}

/**
 * SQLite would take a one-byte file for an empty one, and overlook a last page that is cut short.
 */
function prepareFile(kind: StoreKind, file: Path): void {
  const stats = lstatIfExists(file);
  if (!stats) {
    createPrivateFile(file);
    return;
  }
  const isCutShort = stats.size % 512n !== 0n && !lstatIfExists(`${file}-wal`);
  if (!stats.isFile() || isCutShort) {
    throw damagedFileError(kind, file);
  }
}

/** Opens the file, making it on first use and bringing its schema up to date. */
export function openStore(kind: StoreKind, file: Path): Connection {
  for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ; ) {
    try {
      prepareFile(kind, file);
      return connect(kind, file);
    } catch (error) {
      // Two processes that create the file at once can each be refused without waiting.
      if (isBusy(error) && Date.now() < deadline) {
        continue;
      }
      throw isSystemError(error)
        ? unusableStoreError(error, kind, file)
        : explainStoreError(error, kind, file);
    }
  }
}
