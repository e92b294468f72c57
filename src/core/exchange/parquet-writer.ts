import type { SchemaElement } from 'hyparquet-writer';
import type { Snapshot } from '../../catalog/snapshot';
import { EVERYTHING, within } from '../../query/query';
import { encodeBytes, toUnicode } from '../../values/bytes';
import type { Entry, FolderEntry } from '../../values/entry';
import { linkKeyOf, SeenFiles } from '../../values/hard-links';
import { mimeOf } from '../../values/kinds';
import { permissionsOf } from '../../values/modes';
import { ancestorsOf, extensionOf, type Path, parentOf, splitHost } from '../../values/paths';
import { type TaskContext, yieldToEventLoop } from '../../values/task';
import { toDate } from '../../values/times';

const ROWS_PER_GROUP = 32_768;

interface Row {
  readonly entry: Entry;
  readonly host: string;
  /** As it is on its own machine. */
  readonly path: Path;
  readonly scanned: number;
  readonly ownDisk: number;
}

const TEXT = {
  type: 'BYTE_ARRAY',
  converted_type: 'UTF8',
  logical_type: { type: 'STRING' },
} as const;
const TIME = {
  type: 'INT64',
  converted_type: 'TIMESTAMP_MILLIS',
  logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
} as const;
const LONG = { type: 'INT64' } as const;
const INTEGER = { type: 'INT32' } as const;
const BYTES = { type: 'BYTE_ARRAY' } as const;

/** The largest double that fits a signed 64-bit integer. */
const MAX_LONG = 2 ** 63 - 1024;

function toLong(value: number | null | undefined): bigint | null {
  return typeof value === 'number' ? BigInt(Math.min(value, MAX_LONG)) : null;
}

function toTime(value: number | null): bigint | null {
  return toDate(value) ? toLong(value) : null;
}

function extensionIfAny({ type, name }: Entry): string | null {
  const extension = type === 'file' ? extensionOf(name) : '';
  return extension === '' ? null : toUnicode(extension);
}

interface Column {
  readonly name: string;
  readonly type: Omit<SchemaElement, 'name'>;
  readonly read: (row: Row) => unknown;
}

/** docs/exchange.md explains each column. Their names and types are a promise to users. */
const COLUMNS: readonly Column[] = [
  { name: 'host', type: TEXT, read: ({ host }) => host },
  { name: 'scanned', type: TIME, read: ({ scanned }) => toTime(scanned) },
  { name: 'path', type: TEXT, read: ({ path }) => toUnicode(path) },
  { name: 'parent', type: TEXT, read: ({ path }) => toUnicode(parentOf(path)) },
  { name: 'name', type: TEXT, read: ({ entry }) => toUnicode(entry.name) },
  { name: 'ext', type: TEXT, read: ({ entry }) => extensionIfAny(entry) },
  { name: 'type', type: TEXT, read: ({ entry }) => entry.type },
  { name: 'mime', type: TEXT, read: ({ entry }) => mimeOf(entry.name, entry.type) },
  { name: 'size', type: LONG, read: ({ entry }) => toLong(entry.size) },
  { name: 'disk', type: LONG, read: ({ entry }) => toLong(entry.disk) },
  { name: 'own_disk', type: LONG, read: ({ ownDisk }) => toLong(ownDisk) },
  { name: 'items', type: LONG, read: ({ entry }) => toLong(entry.folder?.items) },
  { name: 'mode', type: INTEGER, read: ({ entry }) => permissionsOf(entry.mode) },
  { name: 'uid', type: LONG, read: ({ entry }) => toLong(entry.uid) },
  { name: 'gid', type: LONG, read: ({ entry }) => toLong(entry.gid) },
  { name: 'links', type: LONG, read: ({ entry }) => toLong(entry.links) },
  { name: 'mtime', type: TIME, read: ({ entry }) => toTime(entry.mtime) },
  { name: 'created', type: TIME, read: ({ entry }) => toTime(entry.created) },
  { name: 'accessed', type: TIME, read: ({ entry }) => toTime(entry.accessed) },
  {
    name: 'path_bytes',
    type: BYTES,
    read: ({ path }) => (path.isWellFormed() ? null : encodeBytes(path)),
  },
];

/** Returns a function that gives the time at which a path's innermost root was scanned. */
function scanTimeFinder(snapshot: Snapshot): (path: Path) => number {
  const byRoot = new Map(snapshot.roots().map(({ path, indexedAt }) => [path, indexedAt]));
  const innermostAt = (folder: Path): number => {
    const root = [folder, ...ancestorsOf(folder)].find((path) => byRoot.has(path));
    return byRoot.get(root as Path) as number;
  };
  // Siblings come together, so the last folder's answer serves most rows.
  let last: { folder: Path; time: number } | undefined;
  return (path) => {
    const ownTime = byRoot.get(path);
    if (ownTime !== undefined) {
      return ownTime;
    }
    const folder = parentOf(path);
    if (last?.folder !== folder) {
      last = { folder, time: innermostAt(folder) };
    }
    return last.time;
  };
}

/** Returns a function to call once for each entry, since it counts a hard link only at first. */
function rowMaker(snapshot: Snapshot, localHost: string): (entry: Entry) => Row {
  const scanTimeOf = scanTimeFinder(snapshot);
  const seen = new SeenFiles();
  const ownDiskOf = (entry: Entry): number => {
    if (entry.folder) {
      return snapshot.ownMetadata(entry.folder.id)?.disk ?? 0;
    }
    return seen.isFirstName(linkKeyOf(entry)) ? entry.disk : 0;
  };
  return (entry) => {
    const { host = localHost, path } = splitHost(entry.path);
    return { entry, host, path, scanned: scanTimeOf(entry.path), ownDisk: ownDiskOf(entry) };
  };
}

/** Streams a folder, or the whole catalog, as one flat table. */
export async function writeParquet(
  snapshot: Snapshot,
  folder: FolderEntry | undefined,
  host: string,
  write: (bytes: Uint8Array) => void,
  task: TaskContext,
): Promise<void> {
  const { ByteWriter, ParquetWriter } =
    require('hyparquet-writer') as typeof import('hyparquet-writer');
  const writer = new ByteWriter();
  const schema = [
    { name: 'files', num_children: COLUMNS.length },
    ...COLUMNS.map(({ name, type }) => ({ name, repetition_type: 'OPTIONAL' as const, ...type })),
  ];
  const parquet = new ParquetWriter({ writer, schema, createdBy: 'gls' });
  const rowOf = rowMaker(snapshot, host);
  let rows = folder ? [rowOf(folder)] : [];
  let entries = 0;
  // The library would gather the whole file in its buffer.
  const drain = (): void => {
    write(new Uint8Array(writer.buffer, 0, writer.index));
    writer.index = 0;
  };
  const writeGroup = (): void => {
    parquet.write({
      columnData: COLUMNS.map(({ name, read }) => ({
        name,
        data: rows.map(read),
        offsetIndex: false,
      })),
      rowGroupSize: rows.length,
    });
    drain();
    entries += rows.length;
    rows = [];
  };
  for (const chunk of snapshot.search({ term: folder ? within(folder.path) : EVERYTHING })) {
    for (const entry of chunk.entries()) {
      rows.push(rowOf(entry));
    }
    if (rows.length >= ROWS_PER_GROUP) {
      writeGroup();
    }
    task.onProgress?.({ action: 'Exporting', entries });
    await yieldToEventLoop(task.signal);
  }
  if (rows.length > 0) {
    writeGroup();
  }
  parquet.finish();
  drain();
}
