import type { Path } from '../values/paths';

/** What a query's text is read against. */
export interface QueryContext {
  readonly cwd: () => Path;
  readonly home: Path;
  readonly now: number;
  /** Undefined lets each pattern decide, by whether it has a capital. */
  readonly ignoreCase?: boolean;
  /** The text came through a shell, which may have eaten part of it. */
  readonly fromShell?: boolean;
  /** The folder's path, if the catalog has it. */
  findFolder(typed: string): Path | undefined;
  /** Likewise, but it throws an error that says why not. */
  requireFolder(typed: string): Path;
}

/** What the reader learns on the way, for telling the user. */
export interface Remarks {
  /** How each bare word was read. */
  readonly readings: string[];
  readonly notes: string[];
  /** Words written like a folder that were searched as text, because the catalog has no such folder. */
  readonly unknownFolders: string[];
}
