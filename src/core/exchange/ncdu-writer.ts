import { version } from '../../../package.json';
import type { Snapshot, Subfolder } from '../../catalog/snapshot';
import { encodeBytes } from '../../values/bytes';
import type {
  FolderEntry,
  Metadata,
  NamedMetadata,
  Omission,
  OmissionKind,
} from '../../values/entry';
import { isFolder, permissionsOf, typeOf } from '../../values/modes';
import { splitHost } from '../../values/paths';
import { type TaskContext, yieldToEventLoop } from '../../values/task';

const FLUSH_LENGTH = 1 << 18;

// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids them raw
const NEEDS_ESCAPE = /["\\\0-\x1f\x7f]/g;

function escaped(character: string): string {
  if (character === '"' || character === '\\') {
    return `\\${character}`;
  }
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Bytes that are not UTF-8 stay raw, as ncdu writes them: it rejects them as escapes. */
function quoted(name: string): string {
  return `"${name.replace(NEEDS_ESCAPE, escaped)}"`;
}

function itemText(
  name: string,
  { mode, size, disk, mtime, uid, gid, inode, links, device }: Metadata,
  unreadable: boolean = false,
): string {
  const type = typeOf(mode);
  let text = `{"name":${quoted(name)}`;
  if (size > 0) {
    text += `,"asize":${size}`;
  }
  if (disk > 0) {
    text += `,"dsize":${disk}`;
  }
  if (device !== null) {
    text += `,"dev":${Math.abs(device)},"ino":${BigInt(inode)},"hlnkc":true,"nlink":${links}`;
  }
  if (type === 'link' || type === 'other') {
    text += ',"notreg":true';
  }
  if (unreadable) {
    text += ',"read_error":true';
  }
  if (uid !== null && gid !== null) {
    text += `,"uid":${uid},"gid":${gid}`;
  }
  if (permissionsOf(mode) !== null) {
    text += `,"mode":${mode}`;
  }
  // ncdu rejects a time before 1970.
  if (mtime !== null && mtime >= 0) {
    text += `,"mtime":${Math.floor(mtime / 1000)}`;
  }
  return `${text}}`;
}

const OMISSION_FIELDS: Record<OmissionKind, string> = {
  excluded: '"excluded":"pattern"',
  skipped: '"excluded":"othfs"',
  unreadable: '"read_error":true',
  offline: '"read_error":true',
};

/** An entry that could not be read may still have its old row, and is then written only as that. */
function omissionsText(omissions: readonly Omission[], entries: readonly NamedMetadata[]): string {
  if (omissions.length === 0) {
    return '';
  }
  const listed = new Set(entries.map(({ name }) => name));
  return omissions
    .filter(({ name }) => name !== '' && !listed.has(name))
    .map(({ name, kind }) => `,\n{"name":${quoted(name)},${OMISSION_FIELDS[kind]}}`)
    .join('');
}

interface WaitingFolder {
  readonly id: number;
  readonly own: NamedMetadata;
}

/** Streams a folder in ncdu's JSON format, holding one folder's entries at a time. */
export async function writeNcdu(
  snapshot: Snapshot,
  top: FolderEntry,
  write: (bytes: Uint8Array) => void,
  task: TaskContext,
): Promise<void> {
  const { id, items, whole } = top.folder;
  const timestamp = Math.floor((snapshot.rootHolding(top.path)?.indexedAt ?? 0) / 1000);
  let text = `[1,2,${JSON.stringify({ progname: 'gls', progver: version, timestamp })}`;
  let written = 0;
  const flushIfFull = (): void => {
    if (text.length >= FLUSH_LENGTH) {
      write(encodeBytes(text));
      text = '';
    }
  };
  const own = { ...(snapshot.ownMetadata(id) as NamedMetadata), name: splitHost(top.path).path };
  // A stack, in which 'end' closes a folder's array once its subfolders are written.
  const waiting: (WaitingFolder | 'end')[] = [{ id, own }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (next === 'end') {
      text += ']';
      continue;
    }
    const entries = snapshot.listing(next.id);
    const omissions = whole ? [] : snapshot.omissionsIn(next.id);
    const isUnreadable = omissions.some(({ name }) => name === '');
    text += `,\n[${itemText(next.own.name, next.own, isUnreadable)}`;
    waiting.push('end');
    for (const entry of entries) {
      if (isFolder(entry.mode)) {
        waiting.push({ id: (snapshot.subfolder(next.id, entry.name) as Subfolder).id, own: entry });
      } else {
        text += `,\n${itemText(entry.name, entry)}`;
      }
      flushIfFull();
    }
    text += omissionsText(omissions, entries);
    written += entries.length;
    task.onProgress?.({ action: 'Exporting', entries: written, share: written / (items || 1) });
    await yieldToEventLoop(task.signal);
  }
  write(encodeBytes(`${text}]\n`));
}
