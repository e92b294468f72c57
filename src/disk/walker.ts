import { sumOf } from '../values/collections';
import { interrupted } from '../values/errors';
import { yieldToEventLoop } from '../values/task';
import { listFolders } from './listing/list-folders';
import type { Listing, ListingRequest, ScanRules } from './listing/listing';
import { type PackedListings, packRequests, unpackListings } from './listing/packed-listings';
import { ThreadPool } from './thread-pool';

/** Threads take longer to start than this many entries take to read, so small jobs do without. */
const ENTRIES_BEFORE_THREADS = 3000;
/** A job that is known to be this large goes to the threads at once. */
const MIN_ENTRIES_FOR_THREADS_AT_ONCE = 50_000;
const FOLDERS_BETWEEN_PAUSES = 16;
const MAX_FOLDERS_PER_MESSAGE = 256;
const MESSAGES_PER_THREAD = 2;
/** A folder that is not cached takes at least eight blocks of 512 bytes from the disk. */
const COLD_BLOCKS_PER_FOLDER = 4;
const FOLDERS_BEFORE_JUDGING = 500;

/** Gives a function that counts folders as they are read, and says whether most were not cached. */
function coldDiskDetector(): (folders: number) => boolean {
  let blocksBefore = process.resourceUsage().fsRead;
  let counted = 0;
  return (folders) => {
    counted += folders;
    if (counted < FOLDERS_BEFORE_JUDGING) {
      return false;
    }
    const blocks = process.resourceUsage().fsRead;
    const isCold = blocks - blocksBefore > counted * COLD_BLOCKS_PER_FOLDER;
    blocksBefore = blocks;
    counted = 0;
    return isCold;
  };
}

export interface WalkJob {
  readonly request: ListingRequest;
  /** How many entries were below the folder last time. */
  readonly known?: { readonly items: number };
}

/** It is given some jobs with their listings, in the same order, and may push more jobs. */
export type Visitor<Job> = (jobs: readonly Job[], listings: readonly Listing[]) => void;

/** Reads folders, on worker threads once there is enough to read. It must be closed. */
export class Walker {
  private pool?: ThreadPool;

  /**
   * Work in the background does without threads: each takes some 15 MB, and a process that lives on
   * does not get all of that back.
   */
  constructor(
    private readonly signal: AbortSignal | undefined,
    private readonly usesThreads: boolean,
  ) {}

  /** Reads every folder on the stack. Taking the newest first keeps the stack small. */
  async walk<Job extends WalkJob>(
    stack: Job[],
    rules: ScanRules,
    visit: Visitor<Job>,
  ): Promise<void> {
    const maxRead = this.entriesBeforeThreads(stack);
    for (let read = 0; read < maxRead && stack.length > 0; ) {
      const jobs = stack.splice(this.usesThreads ? -1 : -FOLDERS_BETWEEN_PAUSES);
      const requests = jobs.map(({ request }) => request);
      const listings = unpackListings(listFolders(requests, rules));
      visit(jobs, listings);
      read += sumOf(listings, ({ seen }) => seen + 1);
      await yieldToEventLoop(this.signal);
    }
    if (stack.length > 0) {
      await this.walkOnThreads(stack, rules, visit);
    }
  }

  private entriesBeforeThreads(stack: readonly WalkJob[]): number {
    if (!this.usesThreads) {
      return Infinity;
    }
    const expected = sumOf(stack, ({ request, known }) => (request.only ? 0 : (known?.items ?? 0)));
    return expected >= MIN_ENTRIES_FOR_THREADS_AT_ONCE ? 0 : ENTRIES_BEFORE_THREADS;
  }

  private walkOnThreads<Job extends WalkJob>(
    stack: Job[],
    rules: ScanRules,
    visit: Visitor<Job>,
  ): Promise<void> {
    this.pool ??= new ThreadPool();
    const { pool, signal } = this;
    const isDiskCold = coldDiskDetector();
    let inFlight = 0;
    let failed = false;
    return new Promise<void>((resolve, reject) => {
      const fail = (error: unknown): void => {
        failed = true;
        signal?.removeEventListener('abort', stop);
        reject(error);
      };
      const stop = (): void => fail(interrupted());
      const receive = (jobs: Job[], packed: PackedListings): void => {
        if (failed) {
          return;
        }
        if (isDiskCold(jobs.length)) {
          pool.growForColdDisk();
        }
        visit(jobs, unpackListings(packed));
        inFlight--;
        send();
      };
      const send = (): void => {
        while (inFlight < pool.size * MESSAGES_PER_THREAD && stack.length > 0) {
          const jobs = stack.splice(
            -Math.min(MAX_FOLDERS_PER_MESSAGE, Math.ceil(stack.length / 2)),
          );
          inFlight++;
          pool
            .run('list', packRequests(jobs.map((job) => job.request)), rules)
            .then((packed) => receive(jobs, packed))
            .catch(fail);
        }
        if (inFlight === 0) {
          signal?.removeEventListener('abort', stop);
          resolve();
        }
      };
      signal?.addEventListener('abort', stop);
      send();
    });
  }

  close(): void {
    this.pool?.close();
  }
}
