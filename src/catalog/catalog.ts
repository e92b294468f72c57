import { CATALOG_STEPS } from '../../migrations';
import type { Places } from '../disk/places';
import type { Settings } from '../settings/settings';
import type { Connection } from '../store/connection';
import { explainStoreError, openStore, type StoreKind } from '../store/open-store';
import { isOutOfSpace } from '../store/sqlite';
import { GlsError } from '../values/errors';
import type { Oversight } from '../values/work';

const CATALOG: StoreKind = {
  name: 'catalog',
  applicationId: 0x676c7331,
  steps: CATALOG_STEPS,
  setUp: 'PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL',
  remedy: 'To rebuild it, remove that file and run `gls index DIR`; the undo history is kept elsewhere.',
};

/**
 * One connection to the catalog. Every write is one transaction, so that other processes see all of it
 * or none, and never wait to read. Work that runs at the same time needs a Catalog each.
 */
export class Catalog {
  readonly db: Connection;

  constructor(
    readonly places: Places,
    readonly settings: Settings,
  ) {
    this.db = openStore(CATALOG, places.catalog);
    // Searches read each page once, and a small cache spares them allocating memory for it.
    this.db.sqlite.exec(READING);
  }

  /** Another connection to the same catalog. */
  reopen(): Catalog {
    return new Catalog(this.places, this.settings);
  }

  /** All that `work` reads comes from one state of the catalog. */
  async read<Result>(work: (db: Connection) => Promise<Result> | Result): Promise<Result> {
    const outermost = !this.db.sqlite.inTransaction;
    try {
      if (outermost) this.db.sqlite.exec('BEGIN');
      return await work(this.db);
    } catch (error) {
      throw this.explain(error);
    } finally {
      if (outermost) this.db.rollBack();
    }
  }

  /** Waits for any other writer, then keeps all that `work` wrote or, if it throws, none. */
  async write<Result>(oversight: Oversight, work: (db: Connection) => Promise<Result> | Result): Promise<Result> {
    try {
      await this.db.begin('Waiting for another gls to finish writing to the catalog…', oversight);
      this.db.sqlite.exec(WRITING);
      const result = await work(this.db);
      this.db.commit();
      return result;
    } catch (error) {
      this.db.rollBack();
      if (isOutOfSpace(error)) this.giveBackSpace();
      throw this.explain(error);
    } finally {
      if (this.db.sqlite.open) this.db.sqlite.exec(READING);
    }
  }

  /** Gives the file's unused pages back to the disk, unless another process is writing. */
  shrink(): void {
    if (this.db.tryBegin()) this.db.sqlite.exec('PRAGMA incremental_vacuum; COMMIT');
  }

  /** A write that filled the disk must not leave its log there. */
  private giveBackSpace(): void {
    try {
      this.db.sqlite.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // The error that the caller is about to see already says that the disk is full.
    }
  }

  explain(error: unknown): unknown {
    return explainStoreError(error, CATALOG, this.places.catalog);
  }

  close(): void {
    this.db.close();
  }
}

const READING = 'PRAGMA cache_size = -400';
const WRITING = 'PRAGMA cache_size = -16000; PRAGMA journal_size_limit = 4194304';

/** For tables that contradict each other, which SQLite itself would not notice. */
export function damagedCatalog(problem: string): GlsError {
  return new GlsError(
    'storage',
    `the catalog is damaged: ${problem}`,
    'To rebuild it, remove its file and run `gls index DIR`.',
  );
}
