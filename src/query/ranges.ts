import { GlsError } from '../values/errors';
import { looksLikeDuration, parsePeriod } from '../values/periods';
import { type Measure, parseSize } from '../values/sizes';
import type { TimeField } from '../values/times';
import type { Term } from './query';

export type Comparison = '=' | '<' | '<=' | '>' | '>=';

/** The ends of `a..b`, either of which may be missing; undefined if the value is no range. */
function rangeEnds(comparison: Comparison, value: string): [string, string] | undefined {
  const dots = value.indexOf('..');
  if (dots < 0 || value === '..') return undefined;
  if (comparison !== '=') throw new GlsError('query', `a range cannot follow ${comparison}`, `Write :${value}.`);
  return [value.slice(0, dots), value.slice(dots + 2)];
}

function backwards([from, to]: [string, string]): GlsError {
  return new GlsError('query', 'this range ends before it starts', `Write ${to}..${from}.`);
}

export function sizeTerm(measure: Measure, comparison: Comparison, value: string): Term {
  const term = (least: number, most: number): Term => ({ kind: 'size', measure, least, most });
  const ends = rangeEnds(comparison, value);
  if (ends) {
    const [least, most] = [ends[0] ? parseSize(ends[0]) : 0, ends[1] ? parseSize(ends[1]) : Infinity];
    if (least > most) throw backwards(ends);
    return term(least, most);
  }
  if (comparison === '=' && /^[+-]/.test(value))
    return sizeTerm(measure, value[0] === '+' ? '>=' : '<=', value.slice(1));
  const size = parseSize(value);
  if (comparison === '=') return term(Math.round(size), Math.round(size));
  if (comparison[0] === '>') return term(comparison === '>' ? Math.floor(size) + 1 : size, Infinity);
  return term(0, comparison === '<' ? Math.ceil(size) - 1 : size);
}

export function periodTerm(field: TimeField, comparison: Comparison, value: string, now: number): Term {
  if (looksLikeDuration(value)) {
    throw new GlsError(
      'query',
      `"${value}" is a duration, and this needs a date`,
      `Write older:${value} or newer:${value}.`,
    );
  }
  const term = (start: number, end: number): Term => ({ kind: 'time', field, start, end });
  const ends = rangeEnds(comparison, value);
  if (ends) {
    const start = ends[0] ? parsePeriod(ends[0], now).start : -Infinity;
    const end = ends[1] ? parsePeriod(ends[1], now).end : Infinity;
    if (start >= end) throw backwards(ends);
    return term(start, end);
  }
  const { start, end } = parsePeriod(value, now);
  if (comparison === '=') return term(start, end);
  if (comparison[0] === '>') return term(comparison === '>' ? end : start, Infinity);
  return term(-Infinity, comparison === '<' ? start : end);
}
