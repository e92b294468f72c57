import type { Worker } from 'node:worker_threads';
import type { Tasks } from './thread';

interface Thread {
  readonly worker: Worker;
  /** Tasks are answered in the order they were sent. */
  readonly waiting: { resolve(result: never): void; reject(error: unknown): void }[];
}

/** Each takes about 15 MB. */
const MAX_THREADS = 6;
const MIN_THREADS_FOR_COLD_DISK = 4;

/** Worker threads that run the tasks of thread.ts. They start on first use, and must be closed. */
export class ThreadPool {
  size: number = Math.min(
    MAX_THREADS,
    Math.max(2, (require('node:os') as typeof import('node:os')).availableParallelism()),
  );
  private threads: Thread[] = [];

  /** For a caller that has other work to do while the threads start. */
  start(): this {
    while (this.threads.length < this.size) {
      this.threads.push(startThread());
    }
    return this;
  }

  /** For work that waits on a disk, which answers several requests about as fast as one. */
  growForColdDisk(): void {
    this.size = Math.max(this.size, MIN_THREADS_FOR_COLD_DISK);
  }

  run<Name extends keyof Tasks>(
    name: Name,
    ...args: Parameters<Tasks[Name]>
  ): Promise<ReturnType<Tasks[Name]>> {
    this.start();
    const thread = this.threads.reduce((idlest, other) =>
      other.waiting.length < idlest.waiting.length ? other : idlest,
    );
    return new Promise((resolve, reject) => {
      thread.waiting.push({ resolve, reject });
      thread.worker.postMessage({ name, args });
    });
  }

  /** Tasks under way are abandoned, and never settle. */
  close(): void {
    for (const { worker } of this.threads) {
      void worker.removeAllListeners('message').terminate();
    }
    this.threads = [];
  }
}

function startThread(): Thread {
  const threads = require('node:worker_threads') as typeof import('node:worker_threads');
  // The build puts thread.cjs beside every bundle. A small young generation keeps each thread's
  // memory low.
  const worker = new threads.Worker(`${__dirname}/thread.cjs`, {
    execArgv: process.env.GLS_DEBUG ? ['--enable-source-maps'] : [],
    resourceLimits: { maxYoungGenerationSizeMb: 3 },
  });
  const waiting: Thread['waiting'] = [];
  worker.on('message', (result) => waiting.shift()?.resolve(result as never));
  worker.on('error', (error) => {
    for (const task of waiting.splice(0)) {
      task.reject(error);
    }
  });
  return { worker, waiting };
}
