import { fromNative } from '../../values/bytes';
import type { NamedMetadata, Omission } from '../../values/entry';
import { isFolder } from '../../values/modes';
import type { Editor } from '../edit/editor';
import type { FolderRef } from '../schema/folder-paths';
import { folderIn } from '../schema/nodes';
import type { FolderRow, NodeRow } from '../schema/tables';

/** The rows that a subfolder had before the comparison. */
export interface KnownFolder {
  readonly node: NodeRow;
  readonly row: FolderRow;
}

export interface ComparisonOptions {
  /** The listing covers only these names. */
  readonly only?: readonly string[];
  /** Whether a known subfolder's row stays as it is, whatever the listing says of it. */
  readonly isFrozen?: (name: string) => boolean;
}

/**
 * Makes one folder of the catalog equal to a listing, writing only what differs. Scans and imports
 * both feed it: each entry goes to `add`, and `finish` removes whatever was not added. Subfolders
 * are the caller's to enter.
 */
export class ListingComparison {
  /** The stored entries that the listing has not named yet. A new folder has none. */
  private readonly unseen: Map<string, NodeRow> | undefined;

  /** `known` is the folder's row, unless the folder is new. */
  constructor(
    private readonly editor: Editor,
    readonly folder: FolderRef,
    private readonly known: Pick<FolderRow, 'omitted'> | undefined,
    private readonly options: ComparisonOptions = {},
  ) {
    this.unseen = known && this.readStored();
  }

  private readStored(): Map<string, NodeRow> {
    const { editor, folder } = this;
    const { only } = this.options;
    if (!only) {
      return editor.storedIn(folder);
    }
    const rows = only.flatMap((name) => editor.stored({ parent: folder, name }) ?? []);
    return new Map(rows.map((row) => [fromNative(row.name), row]));
  }

  /** Returns the old rows if the entry was a folder before and still is. */
  add(entry: NamedMetadata): KnownFolder | undefined {
    const { editor, folder } = this;
    const node = this.unseen?.get(entry.name);
    this.unseen?.delete(entry.name);
    const staysFolder = node && isFolder(node.mode) && isFolder(entry.mode);
    const row = staysFolder ? folderIn(editor.db, folder.id, entry.name) : undefined;
    if (!row || !this.options.isFrozen?.(entry.name)) {
      editor.put(folder, entry, node);
    }
    return node && row && { node, row };
  }

  /** The stored names that the listing lacks so far. */
  missingNames(): string[] {
    return [...(this.unseen?.keys() ?? [])];
  }

  /** Leaves a missing entry in the catalog. */
  retain(name: string): void {
    this.unseen?.delete(name);
  }

  finish(omissions: readonly Omission[]): void {
    const { editor, folder } = this;
    const { only } = this.options;
    for (const node of this.unseen?.values() ?? []) {
      editor.remove(folder, node);
    }
    if (omissions.length > 0 || this.known?.omitted) {
      editor.omissions.replace(folder, omissions, only && new Set(only));
    }
  }
}
