import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { PasteFilter } from '../src/terminal/paste';
import { pasted } from './support/terminal.mjs';

const ESC = '\x1b';
const PAUSE = Symbol('no input for a long while');

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function filter(...chunks) {
  const paste = new PasteFilter();
  const seen = { typed: '', pastes: [] };
  const collect = (pieces) => {
    for (const piece of pieces) {
      if (piece.pasted) {
        seen.pastes.push(piece.text);
      } else {
        seen.typed += piece.text;
      }
    }
  };
  for (const chunk of [...chunks, PAUSE]) {
    if (chunk === PAUSE) {
      vi.runAllTimers();
    } else {
      paste.feed(Buffer.from(chunk), collect);
    }
  }
  return seen;
}

test('keys and pastes are told apart wherever the input is cut twice', () => {
  const input = Buffer.from(`a${ESC}[A${pasted('é\ry')}b${pasted('D')}${ESC}`);
  const expected = { typed: `a${ESC}[Ab${ESC}`, pastes: ['é\ry', 'D'] };
  for (let i = 0; i <= input.length; i++) {
    for (let j = i; j <= input.length; j++) {
      const chunks = [input.subarray(0, i), input.subarray(i, j), input.subarray(j)];
      expect(filter(...chunks), `cut at ${i} and ${j}`).toEqual(expected);
    }
  }
});

test('a paste is no keys even if the rest of its marker comes late', () => {
  expect(filter(ESC, PAUSE, pasted('Dy').slice(1))).toEqual({ typed: ESC, pastes: ['Dy'] });
});

test('a bracket that is typed after Esc is a key', () => {
  expect(filter(ESC, PAUSE, '[')).toEqual({ typed: `${ESC}[`, pastes: [] });
});
