import type { NamedMetadata, Omission } from '../../values/entry';
import type { Path } from '../../values/paths';
import type { RuleLayer } from '../exclusions';

export const SKIPPED_TRASH = 'a trash folder';
export const SKIPPED_SNAPSHOT = 'a snapshot';

/** A hash in a request that agrees with no folder. */
export const NO_HASH = -1;

/** What holds for every folder of one root. */
export interface ScanRules {
  /** Reasons to skip, by folder and then by name. */
  readonly skips: ReadonlyMap<Path, ReadonlyMap<string, string>>;
  /** The folders that have a mount point directly in them. */
  readonly mountParents?: ReadonlySet<Path>;
  /** From the settings, `--exclude` and `.glsignore`. No .gitignore can overrule these. */
  readonly excludes?: RuleLayer;
  readonly gitignore: boolean;
  /** Set when the scan stays on one file system. */
  readonly device?: number;
}

export interface ListingRequest {
  readonly path: Path;
  /** The .gitignore files above the folder. */
  readonly gitignores?: RuleLayer;
  /** Look at these names only. */
  readonly only?: readonly string[];
  /** What the catalog has. Where the disk agrees, no entries come back. */
  readonly fingerprint: number;
  /** Where the disk agrees with this one, the folder is not even read. */
  readonly timesHash: number;
}

export const OUTCOMES = ['listed', 'unchanged', 'gone', 'unreadable'] as const;

export interface Listing {
  outcome: (typeof OUTCOMES)[number];
  /** The folder's own metadata. */
  self?: NamedMetadata;
  /** A hash of what the catalog keeps of the folder and its files, and of subfolders' names. */
  fingerprint: number;
  /** A hash of the folder's own times and the rules: while it holds, no name has come or gone. */
  timesHash: number;
  /** How many entries were looked at, and their space. */
  seen: number;
  seenBytes: number;
  /** In the catalog's order. Each becomes an object only when its turn comes. */
  entries: { forEach(visit: (entry: NamedMetadata) => void): void };
  omissions: readonly Omission[];
  gitignore: string;
}
