// Small questions about many folders, for the reports.

import { type RawBuilder, type SelectType, sql } from 'kysely';
import type { Connection } from '../../store/connection';
import type { NamedStatement, Params } from '../../store/statements';
import { decodeBytes } from '../../values/bytes';
import { FOLDER_BITS, TYPE_BITS } from '../../values/modes';
import { NameList } from '../../values/name-list';
import { FolderPaths, type FolderRef, folderRef } from './folder-paths';
import { folderById } from './nodes';
import { type FolderChoice, pickFolders } from './pick-folders';
import { statement } from './tables';

/** What a byte that is not UTF-8 becomes when SQLite's text is read as a string. */
const REPLACEMENT_CHARACTER = '\ufffd';

const IS_NOT_FOLDER = sql.raw<boolean>(`mode & ${TYPE_BITS} != ${FOLDER_BITS}`);

function selectJoined<Text>(
  names: RawBuilder<Text>,
  onlyFiles: boolean,
): NamedStatement<{ names: SelectType<Text> }, { parent: number }> {
  return statement((q, $: Params<{ parent: number }>) =>
    q
      .selectFrom('nodes')
      .select(names.as('names'))
      .where('parent', '=', $.parent)
      .$if(onlyFiles, (entries) => entries.where(IS_NOT_FOLDER)),
  );
}

const AS_TEXT = sql<string | null>`group_concat(name, '/')`;
const AS_BYTES = sql<Buffer>`cast(group_concat(name, '/') as blob)`;
const selectNames = { text: selectJoined(AS_TEXT, false), bytes: selectJoined(AS_BYTES, false) };
const selectFileNames = { text: selectJoined(AS_TEXT, true), bytes: selectJoined(AS_BYTES, true) };

const selectSubfolder = statement((q, $: Params<{ parent: number; name: string }>) =>
  q.selectFrom('folders').select('id').where('parent', '=', $.parent).where('name', '=', $.name),
);

const selectWithOmissions = statement((q) => q.selectFrom('omissions').select('folder').distinct());

const selectNewest = statement((q, $: Params<{ id: number; leftOutNames: string }>) =>
  q.selectNoFrom([
    q
      .selectFrom('nodes')
      .select(sql<number | null>`max(mtime)`.as('newest'))
      .where('parent', '=', $.id)
      .where(IS_NOT_FOLDER)
      .as('newest'),
    q
      .selectFrom('folders')
      .select(sql<string>`json_group_array(id)`.as('subfolders'))
      .where('parent', '=', $.id)
      .where(sql<boolean>`instr(${$.leftOutNames}, '/' || name || '/') = 0`)
      .as('subfolders'),
  ]),
);

/** The folders that a search for the newest file does not enter. */
export interface LeftOut {
  readonly ids: ReadonlySet<number>;
  readonly names: readonly string[];
}

/** Questions about folders by id. It is valid for one state of the catalog. */
export class FolderIndex {
  private readonly paths: FolderPaths;

  constructor(private readonly db: Connection) {
    this.paths = new FolderPaths(db);
  }

  get(folderId: number): FolderRef {
    return this.paths.get(folderId);
  }

  subfolder(parent: FolderRef, name: string): FolderRef | undefined {
    const [id] = this.db.column(selectSubfolder, { parent: parent.id, name });
    return id === undefined ? undefined : folderRef(id, parent, name);
  }

  /** Each comes after those above it. */
  pick(choice: FolderChoice): Iterable<FolderRef> {
    return pickFolders(this.db, choice);
  }

  namesIn(folderId: number): NameList {
    return this.readNames(selectNames, folderId);
  }

  /** The names of the entries that are not folders. */
  fileNamesIn(folderId: number): NameList {
    return this.readNames(selectFileNames, folderId);
  }

  /** The ids of the folders of which a scan left out an entry, or the whole content. */
  withOmissions(): Set<number> {
    return new Set(this.db.column(selectWithOmissions));
  }

  /** How many entries and omissions lie below the folder, at any depth. */
  countsOf(folderId: number): { items: number; omitted: number } | undefined {
    return folderById(this.db, folderId);
  }

  /**
   * A function that gives the latest time at which a file at or below a folder was modified, or
   * -Infinity if there is none.
   */
  newestFileFinder(leftOut: LeftOut): (folderId: number) => number {
    const newest = new NewestFiles(this.db, leftOut);
    return (folderId) => newest.below(folderId);
  }

  /** A string is much cheaper to read than a Buffer, so bytes are read only where it lost some. */
  private readNames(select: typeof selectNames, parent: number): NameList {
    const text = this.db.column(select.text, { parent })[0] ?? '';
    if (!text.includes(REPLACEMENT_CHARACTER)) {
      return new NameList(text);
    }
    return new NameList(decodeBytes(this.db.column(select.bytes, { parent })[0]));
  }
}

/** A post-order walk that remembers each folder's result. */
class NewestFiles {
  private readonly known = new Map<number, number>();

  constructor(
    private readonly db: Connection,
    private readonly leftOut: LeftOut,
  ) {}

  /** -Infinity where there is no file. */
  below(folderId: number): number {
    const leftOutNames = `/${this.leftOut.names.join('/')}/`;
    const visited: { id: number; newest: number; subfolders: number[] }[] = [];
    const waiting = [folderId];
    while (waiting.length > 0) {
      const id = waiting.pop() as number;
      if (this.known.has(id)) {
        continue;
      }
      const [row] = this.db.all(selectNewest, { id, leftOutNames });
      const subfolders = (JSON.parse(row.subfolders as string) as number[]).filter(
        (subfolder) => !this.leftOut.ids.has(subfolder),
      );
      visited.push({ id, newest: row.newest ?? -Infinity, subfolders });
      for (const subfolder of subfolders) {
        waiting.push(subfolder);
      }
    }
    for (const { id, newest, subfolders } of visited.reverse()) {
      let latest = newest;
      for (const subfolder of subfolders) {
        latest = Math.max(latest, this.known.get(subfolder) as number);
      }
      this.known.set(id, latest);
    }
    return this.known.get(folderId) as number;
  }
}
