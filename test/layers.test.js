// The linter holds the layers of docs/architecture.md, but it reads only `import`.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from './support/sandbox.js';

const SOURCE = `${PROJECT}/src`;
const RELATIVE_REQUIRE = /\brequire\(\s*['"`](\.[^'"`]*)/g;

const layerOf = (file) => file.split('/')[0];

function referencesIn(file) {
  const text = fs.readFileSync(`${SOURCE}/${file}`, 'utf8');
  return [...text.matchAll(RELATIVE_REQUIRE)].map(([, specifier]) => ({
    file,
    target: path.join(path.dirname(file), specifier),
  }));
}

test('a require stays inside its own layer', () => {
  const files = fs.readdirSync(SOURCE, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const references = files.flatMap(referencesIn);
  expect(references).not.toEqual([]);
  expect(references.filter(({ file, target }) => layerOf(file) !== layerOf(target))).toEqual([]);
});
