export interface OpenOptions {
  /** `statEntry` may also look at entries that it has not been asked for yet. */
  readonly mayLookAhead: boolean;
  /**
   * `statEntry` may write a stub (see stat-row.ts) for a subfolder, without looking at it.
   * The folder must be the last path that was looked at.
   */
  readonly mayStubSubfolders: boolean;
}

/**
 * A cursor over the entries of one folder at a time. Paths must be short enough for the kernel (see
 * `withShortPath`), no link is followed, and failures are thrown as Node's `fs` throws them.
 */
export interface FolderReader {
  /** The current entry's name is these bytes from `nameStart` up to `nameEnd`, until `next`. */
  readonly nameBytes: Buffer;
  readonly nameStart: number;
  readonly nameEnd: number;
  /** Writes a row (see stat-row.ts) at `at`. */
  statPath(path: string, rows: Float64Array, at: number): void;
  /** Like `statPath`, for a path that is opened next if it is a folder. `close` must follow. */
  statToOpen(path: string, rows: Float64Array, at: number): void;
  open(folder: string, options: OpenOptions): void;
  /** False at the end. */
  next(): boolean;
  statEntry(rows: Float64Array, at: number): void;
  /** Safe to call when no folder is open. */
  close(): void;
}
