// A patched pack must be the very pack that its entries would give if they were encoded anew.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareKeys } from '../src/catalog/schema/node-key';
import { encodePack } from '../src/catalog/search/pack-format';
import { patchPack } from '../src/catalog/search/pack-patch';

const size = fc.oneof(fc.maxSafeNat(), fc.constantFrom(0, 512, 4096));
const time = fc.constantFrom(null, 0, 1.7e12, 1.8e12, 1e21);
const owner = fc.constantFrom(null, 0, 1000);
const metadata = fc.record({
  mode: fc.constantFrom(0o100644, 0o120777, 0o40755),
  size,
  disk: size,
  mtime: time,
  created: time,
  accessed: time,
  uid: owner,
  gid: owner,
  device: fc.constantFrom(null, 0),
});
const entry = fc.record({
  parent: fc.constantFrom(1, 2, 300),
  name: fc.string({ unit: fc.constantFrom('a', 'b', '\n', 'é', '\udcff'), minLength: 1 }),
  metadata,
  newMetadata: fc.option(metadata, { freq: 2 }),
});
const entries = fc
  .uniqueArray(entry, { selector: ({ parent, name }) => `${parent}/${name}`, size: 'medium' })
  .map((list) => list.toSorted(compareKeys));

const updated = (old) => ({ ...old, metadata: old.newMetadata ?? old.metadata });

test('a patched pack equals one that was encoded anew', () => {
  const isEqual = (before) => {
    const changes = before.filter(({ newMetadata }) => newMetadata).map(updated);
    expect(patchPack(encodePack(before), changes)).toEqual(encodePack(before.map(updated)));
  };
  fc.assert(fc.property(entries, isEqual), { seed: 1, numRuns: 100 });
});

test('a pack that lacks one of the entries is not patched', () => {
  const isRefused = (all, number) => {
    fc.pre(all.length > 0);
    const pack = encodePack(all.toSpliced(number % all.length, 1));
    expect(patchPack(pack, all)).toBeUndefined();
  };
  fc.assert(fc.property(entries, fc.nat(), isRefused), { seed: 1, numRuns: 50 });
});
