import type { Run } from './framework/command';
export const run: Run = async () => 0;
