import type { Run } from '../commands/framework/command';

export const browse: Run = async () => 2;
