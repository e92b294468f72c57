// The entry point of every worker thread.

import { parentPort } from 'node:worker_threads';
import { digestFiles } from './digest';
import { type ListingRequest, listFolder, type ScanRules } from './list-folder';
import { type PackedListings, packListings } from './listing-transfer';

const tasks = {
  digest: digestFiles,
  list: (requests: readonly ListingRequest[], rules: ScanRules): PackedListings =>
    packListings(requests.map((request) => listFolder(request, rules))),
};

export type Tasks = typeof tasks;

parentPort?.on('message', ({ name, args }: { name: keyof Tasks; args: unknown[] }) => {
  const result = (tasks[name] as (...args: unknown[]) => object)(...args);
  parentPort?.postMessage(
    result,
    'numbers' in result ? [(result as PackedListings).numbers.buffer as ArrayBuffer] : [],
  );
});
