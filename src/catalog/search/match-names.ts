import type { Pattern } from '../../query/pattern';
import { fold } from '../../values/paths';
import { type Batch, keep, type Selection } from './batch';

/** With fewer than one in this many entries left to test, testing them by name beats a run over all. */
const SPARSE = 8;

const packedForms = new WeakMap<Pattern, RegExp | null>();

function packedFormOf(pattern: Pattern): RegExp | null {
  let packed = packedForms.get(pattern);
  if (packed === undefined) {
    const source = pattern.analysis().packedSource;
    packed = source === undefined ? null : new RegExp(source, `${pattern.regex.flags}gm`);
    packedForms.set(pattern, packed);
  }
  return packed;
}

/** The expression runs over all the names at once. No match spans lines, so its end tells its line. */
function matchingLines(batch: Batch, packed: RegExp): number[] {
  const { text } = batch;
  const lines: number[] = [];
  packed.lastIndex = 0;
  for (let line = 0; packed.test(text); ) {
    const { starts } = batch;
    while (starts[line + 1] <= packed.lastIndex) line++;
    lines.push(line);
    packed.lastIndex = starts[++line];
  }
  return lines;
}

/** Gives exactly what testing each folded name would. */
export function matchNames(selection: Selection, pattern: Pattern): Selection {
  const { batch, at } = selection;
  const testName = (i: number): boolean => pattern.regex.test(fold(batch.name(i)));
  const packed = packedFormOf(pattern);
  if (!packed || batch.rows || at.length === 0 || at.length * SPARSE < batch.count) return keep(selection, testName);

  let found = matchingLines(batch, packed);
  if (batch.odd.size > 0 && found.length > 0) found = found.filter((i) => !batch.odd.has(i));
  const plain = found.length;
  for (const i of batch.odd.keys()) if (testName(i)) found.push(i);
  if (found.length > plain) found.sort((a, b) => a - b);
  return at.length === batch.count ? { batch, at: found } : intersect(selection, found);
}

function intersect(selection: Selection, positions: readonly number[]): Selection {
  let next = 0;
  return keep(selection, (i) => {
    while (positions[next] < i) next++;
    return positions[next] === i;
  });
}
