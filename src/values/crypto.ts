import { lazy } from './collections';

/** It takes about 5 ms to load, and most commands that import a user of it hash nothing. */
export const nodeCrypto = lazy(() => require('node:crypto') as typeof import('node:crypto'));
