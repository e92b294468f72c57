import type { Catalog } from '../../catalog/catalog';
import { type CachedHashes, cachedHashes, cacheHashes, cacheKeyOf } from '../../catalog/hash-cache';
import { type Digest, type DigestRequest, HEAD_BYTES } from '../../disk/digest';
import { ThreadPool } from '../../disk/thread-pool';
import { groupBy, sumOf } from '../../values/collections';
import type { Inode } from '../../values/entry';
import { interrupted, type Skipped } from '../../values/errors';
import type { Path } from '../../values/paths';
import type { Oversight } from '../../values/work';

export interface Candidate {
  readonly path: Path;
  readonly size: number;
  readonly inode: Inode;
}

/** One file, under each of its names that was given. */
export interface Hashed<File> {
  readonly names: File[];
  readonly key: number;
  readonly version: number;
  readonly cacheable: boolean;
  readonly head: string;
  whole: string | null;
}

const MOST_FILES_PER_TASK = 500;
const MOST_BYTES_PER_TASK = 16 << 20;

/** Tells files with the same content apart from the rest, reading as little as it can. It must be closed. */
export class ContentHasher {
  readonly skipped: Skipped[] = [];
  private readonly pool = new ThreadPool();
  private readonly learnt = new Map<number, CachedHashes>();

  constructor(
    private readonly catalog: Catalog,
    private readonly oversight: Oversight,
  ) {}

  /** Sets of files that are equal: by size, then first block, then all. A file with no equal is a set of one. */
  async sortByContent<File extends Candidate>(files: readonly File[]): Promise<Hashed<File>[][]> {
    const sameStart = [...groupBy(await this.readHeads(files), ({ names, head }) => head + names[0].size).values()];
    const doubtful = (set: readonly Hashed<File>[]): boolean => set.length > 1 && set[0].names[0].size > HEAD_BYTES;
    await this.readWholes(
      sameStart
        .filter(doubtful)
        .flat()
        .filter(({ whole }) => whole === null),
    );
    return sameStart.flatMap((set) =>
      doubtful(set)
        ? [
            ...groupBy(
              set.filter(({ whole }) => whole !== null),
              ({ whole }) => whole,
            ).values(),
          ]
        : [set],
    );
  }

  private async readHeads<File extends Candidate>(files: readonly File[]): Promise<Hashed<File>[]> {
    const keys = files.map(({ inode, size }) => cacheKeyOf(inode, size));
    const cache = cachedHashes(this.catalog.db, keys);
    const requests = files.map(
      ({ path, size }, i): DigestRequest => ({ path, size, part: 'head', version: cache.get(keys[i])?.version ?? -1 }),
    );
    const hashed: Hashed<File>[] = [];
    const linked = new Map<string | null, Hashed<File>>();
    (await this.digest('Comparing', requests)).forEach((digest, i) => {
      if (digest.problem !== undefined) return;
      const { version, cacheable, hash, linkKey } = digest;
      const twin = linked.get(linkKey);
      if (twin) {
        twin.names.push(files[i]);
        return;
      }
      const { head, whole } = hash === undefined ? (cache.get(keys[i]) as CachedHashes) : { head: hash, whole: null };
      const file = { names: [files[i]], key: keys[i], version, cacheable, head, whole };
      hashed.push(file);
      if (linkKey !== null) linked.set(linkKey, file);
      if (hash !== undefined && cacheable) this.learnt.set(file.key, file);
    });
    return hashed;
  }

  private async readWholes(files: readonly Hashed<Candidate>[]): Promise<void> {
    const requests = files.map(
      ({ names: [{ path, size }], version }): DigestRequest => ({ path, size, part: 'whole', version }),
    );
    await this.digest('Hashing', requests, (digest, i) => {
      if (digest.problem !== undefined) return;
      files[i].whole = digest.hash ?? null;
      if (files[i].cacheable) this.learnt.set(files[i].key, files[i]);
    });
  }

  private async digest(
    action: string,
    requests: readonly DigestRequest[],
    onEach?: (digest: Digest, position: number) => void,
  ): Promise<Digest[]> {
    const { signal, onProgress } = this.oversight;
    const bytesOf = ({ part, size }: DigestRequest): number => (part === 'head' ? Math.min(size, HEAD_BYTES) : size);
    const total = sumOf(requests, bytesOf);
    const digests: Digest[] = new Array(requests.length);
    const done = { entries: 0, bytes: 0 };
    let next = 0;
    const work = async (): Promise<void> => {
      while (next < requests.length) {
        const from = next;
        let bytes = 0;
        while (next < requests.length && next - from < MOST_FILES_PER_TASK && bytes < MOST_BYTES_PER_TASK)
          bytes += bytesOf(requests[next++]);
        (await this.pool.run('digest', requests.slice(from, next))).forEach((digest, i) => {
          digests[from + i] = digest;
          done.entries++;
          onEach?.(digest, from + i);
          if (digest.problem !== undefined)
            this.skipped.push({ path: requests[from + i].path, reason: `skipped: ${digest.problem}` });
        });
        done.bytes += bytes;
      }
    };
    // On a timer, so that it shows even while one large file takes all the time.
    const report = (): void =>
      onProgress?.({ action, ...done, share: done.bytes / (total || 1), path: requests[next - 1]?.path });
    const ticker = setInterval(report, 100);
    const stopped = new Promise<never>((_, reject) =>
      signal?.addEventListener('abort', () => reject(interrupted()), { once: true }),
    );
    try {
      if (signal?.aborted) throw interrupted();
      await Promise.race([Promise.all(Array.from({ length: this.pool.size * 2 }, work)), stopped]);
      return digests;
    } finally {
      clearInterval(ticker);
    }
  }

  /** Keeps what it has learnt, even from a run that was stopped. No transaction may be open. */
  close(): void {
    this.pool.close();
    cacheHashes(this.catalog.db, this.learnt);
  }
}
