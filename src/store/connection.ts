import type Database from 'better-sqlite3';

import { codeOf } from '../values/errors';
import { type TaskContext, waitForLock } from '../values/task';
import { isBusy, type Sqlite } from './sqlite';
import type { Argument, Statement } from './statements';

type AnyStatement = Pick<Statement<unknown, never>, 'sql'>;
type Prepared = Database.Statement<Argument[]>;

/** How long a read waits for another process to finish recovering or closing the file. */
export const BUSY_TIMEOUT_MS = 30_000;

/**
 * Runs statements. Text arguments keep their exact bytes; a name read back may be a Buffer (see
 * `fromNative`).
 */
export class Connection {
  private readonly statements = new Map<AnyStatement, Prepared>();

  /** Rises whenever the connection is pointed at another file. */
  generation = 0;

  constructor(public sqlite: Sqlite) {}

  /**
   * Closes this connection's file and takes over `other`'s, so that whoever holds this one follows.
   */
  replaceWith(other: Connection): void {
    this.sqlite.close();
    this.statements.clear();
    this.sqlite = other.sqlite;
    this.generation++;
  }

  prepared(statement: AnyStatement): Prepared {
    let prepared = this.statements.get(statement);
    if (!prepared) {
      prepared = this.sqlite.prepare<Argument[]>(statement.sql());
      this.statements.set(statement, prepared);
    }
    return prepared;
  }

  get<Row, Given extends unknown[]>(
    statement: Statement<Row, Given>,
    ...args: NoInfer<Given>
  ): Row | undefined {
    return this.prepared(statement).get(...statement.bind(...args)) as Row | undefined;
  }

  all<Row, Given extends unknown[]>(
    statement: Statement<Row, Given>,
    ...args: NoInfer<Given>
  ): Row[] {
    return this.prepared(statement).all(...statement.bind(...args)) as Row[];
  }

  /** Nothing can be written on this connection until the iteration ends. */
  each<Row, Given extends unknown[]>(
    statement: Statement<Row, Given>,
    ...args: NoInfer<Given>
  ): IterableIterator<Row> {
    return this.prepared(statement).iterate(...statement.bind(...args)) as IterableIterator<Row>;
  }

  /** Like `get`, with the row as an array. Such a statement is never run in another way. */
  getAsArray<Given extends unknown[]>(
    statement: Statement<unknown, Given>,
    ...args: NoInfer<Given>
  ): unknown[] | undefined {
    const prepared = this.prepared(statement).raw();
    return prepared.get(...statement.bind(...args)) as unknown[] | undefined;
  }

  /** Like `each`, with each row as an array. Such a statement is never run in another way. */
  eachAsArray<Given extends unknown[]>(
    statement: Statement<unknown, Given>,
    ...args: NoInfer<Given>
  ): IterableIterator<unknown[]> {
    const prepared = this.prepared(statement).raw();
    return prepared.iterate(...statement.bind(...args)) as IterableIterator<unknown[]>;
  }

  /** The values of a statement's one column. Such a statement is never run in another way. */
  column<Row, Given extends unknown[]>(
    statement: Statement<Row, Given>,
    ...args: NoInfer<Given>
  ): Row[keyof Row][] {
    return this.prepared(statement)
      .pluck()
      .all(...statement.bind(...args)) as Row[keyof Row][];
  }

  run<Row, Given extends unknown[]>(
    statement: Statement<Row, Given>,
    ...args: NoInfer<Given>
  ): Database.RunResult {
    return this.prepared(statement).run(...statement.bind(...args));
  }

  /** Starts a write transaction, unless another process has one. */
  tryBegin(begin: string = 'BEGIN IMMEDIATE'): boolean {
    this.sqlite.exec('PRAGMA busy_timeout = 0');
    try {
      this.sqlite.exec(begin);
      return true;
    } catch (error) {
      if (isBusy(error)) {
        return false;
      }
      throw error;
    } finally {
      this.sqlite.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    }
  }

  /** Starts a write transaction, once no other process has one. */
  async begin(waitingNote: string, task: TaskContext): Promise<void> {
    await waitForLock(() => this.tryBegin(), waitingNote, task);
  }

  commit(): void {
    this.sqlite.exec('COMMIT');
  }

  /** Safe at any time: SQLite ends a transaction by itself on some errors. */
  rollBack(): void {
    if (this.sqlite.open && this.sqlite.inTransaction) {
      this.sqlite.exec('ROLLBACK');
    }
  }

  /** Gives the log's space back to the disk, as far as that can be done without waiting. */
  truncateLog(): void {
    try {
      this.sqlite.exec('PRAGMA busy_timeout = 0; PRAGMA main.wal_checkpoint(TRUNCATE)');
    } catch (error) {
      // What cannot be moved out of the log stays there, and is as safe.
      if (!codeOf(error).startsWith('SQLITE_')) {
        throw error;
      }
    } finally {
      this.sqlite.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    }
  }

  close(): void {
    this.sqlite.close();
  }
}
