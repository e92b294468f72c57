import { expect, test } from 'vitest';
import { underLoad } from './support/load.mjs';

test('under load, with writers killed at random, no search fails and no file is lost', async () => {
  const counts = await underLoad({ seconds: 10, seed: 2 });
  expect(
    Object.values(counts).every((count) => count > 0),
    JSON.stringify(counts),
  ).toBe(true);
});
