import { GlsError } from '../../values/errors';
import { isSizeUnit, type Measure, parseSize } from '../../values/sizes';
import type { TermRemarks } from '../context';
import {
  type Bounds,
  backwardsRangeError,
  boundsOf,
  type Comparison,
  mayContinueNumber,
  type RangeEnds,
  rangeEnds,
} from '../syntax/ranges';
import type { Field, FieldFamily } from './field';

/**
 * In `1..3G` the unit may be meant for both ends. In `500..2k` it cannot be, and in `0..3G` it does
 * not matter.
 */
function checkSharedUnit({ from, to }: RangeEnds, remarks: TermRemarks): void {
  const [, amount, unit] = /^([\d.]+) ?([kmgtp][a-z]*)$/i.exec(to) ?? [];
  if (unit === undefined || !(Number(from) > 0 && Number(from) < Number(amount))) {
    return;
  }
  const message = `${from} could be in bytes or in ${unit}`;
  const advice = `Write ${from}${unit}..${to} or ${from}B..${to}.`;
  // From a few bytes to a few kilobytes is a range that people do ask for.
  if (!/^k/i.test(unit)) {
    throw new GlsError('query', message, advice);
  }
  remarks.doubts.push({ message, advice });
}

function readRange(ends: RangeEnds, remarks: TermRemarks): Bounds {
  const { from, to } = ends;
  const min = from ? parseSize(from) : 0;
  const max = to ? parseSize(to) : Infinity;
  if (min <= max) {
    checkSharedUnit(ends, remarks);
    return { min, max };
  }
  const unit = /[a-z]+$/i.exec(from)?.[0];
  if (unit && /\d$/.test(to)) {
    throw new GlsError(
      'query',
      `${to} is in bytes, so this range ends before it starts`,
      `Write ${from}..${to}${unit}.`,
    );
  }
  throw backwardsRangeError(ends);
}

function readBounds(comparison: Comparison, value: string, remarks: TermRemarks): Bounds {
  const ends = rangeEnds(comparison, value);
  if (ends) {
    return readRange(ends, remarks);
  }
  if (comparison === '=' && /^[+-]/.test(value)) {
    return readBounds(value[0] === '+' ? '>=' : '<=', value.slice(1), remarks);
  }
  const bytes = parseSize(value);
  if (/^\d*\.\d+$/.test(value)) {
    remarks.doubts.push({
      message: `${value} is read as bytes`,
      advice: `Add a unit, as in ${value}G.`,
    });
  }
  return boundsOf(comparison, bytes);
}

function continuesValue(value: string, word: string): boolean {
  return /\d$/.test(value) && isSizeUnit(word.replace(/\.\..*/, ''));
}

function mayContinueTerm(term: string, word: string): boolean {
  const unit = /^[\d.]*([a-z]+)$/i.exec(word)?.[1];
  return (unit !== undefined && isSizeUnit(unit)) || mayContinueNumber(term, word);
}

function sizeField(measure: Measure): Field {
  return {
    syntax: 'comparison',
    example: `${measure}>100M`,
    redirectionAdvice: { inQuotes: `${measure}>100M`, withoutQuotes: `${measure}:+100M` },
    read: ({ comparison, value, remarks }) => ({
      kind: 'size',
      measure,
      ...readBounds(comparison, value, remarks),
    }),
    continuesValue,
    mayContinueTerm,
  };
}

export const size: FieldFamily = {
  fields: { size: sizeField('size'), disk: sizeField('disk') },
  help: [['size>100M  size:1M..2G', 'Length; disk is size on disk; size:+1G needs no quotes']],
};
