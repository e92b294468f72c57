// Finds which of many globs match a name, without trying each. A glob without wildcards is a key in
// a hash map. Any other is filed in a trie under a run of bytes that all its matches contain, and
// is tried only on names that contain the run. The trie ignores case, so `[Bb]in` has a run too.
import { type Glob, STAR, type Token } from './parse-rules';

interface Wildcard<Value> {
  readonly tokens: readonly Token[];
  readonly value: Value;
}

interface TrieNode<Value> {
  next: Map<number, TrieNode<Value>> | undefined;
  /** The globs whose run ends here. */
  wildcards: Wildcard<Value>[] | undefined;
}

/** Also merges some bytes that are not letters, which only costs a needless try. */
const CASE_BIT = 0x20;
/** A longer run rules out hardly any more names. */
const MAX_RUN_LENGTH = 24;

function accepts(token: Token | undefined, byte: number): boolean {
  return typeof token === 'object' ? token[byte] === 1 : token === byte;
}

/** Backtracks only to the latest star, so the time is at most the product of the lengths. */
function matches(tokens: readonly Token[], name: string): boolean {
  let next = 0;
  let afterStar = -1;
  let starEnd = 0;
  let at = 0;
  while (at < name.length) {
    const token = next < tokens.length ? tokens[next] : undefined;
    if (token === STAR) {
      next++;
      afterStar = next;
      starEnd = at;
    } else if (accepts(token, name.charCodeAt(at))) {
      next++;
      at++;
    } else if (afterStar >= 0) {
      starEnd++;
      next = afterStar;
      at = starEnd;
    } else {
      return false;
    }
  }
  while (next < tokens.length && tokens[next] === STAR) {
    next++;
  }
  return next === tokens.length;
}

/** The one byte that the token accepts, case aside, if there is just one. */
function foldedByteOf(token: Token): number | undefined {
  if (typeof token === 'number') {
    return token === STAR ? undefined : token | CASE_BIT;
  }
  const first = token.indexOf(1);
  const second = token.indexOf(1, first + 1);
  const isOneByte = second < 0 || (second === (first | CASE_BIT) && !token.includes(1, second + 1));
  return first >= 0 && isOneByte ? first | CASE_BIT : undefined;
}

/** The stretches between wildcards, with case folded. */
function runsOf(tokens: readonly Token[]): string[] {
  const runs = [''];
  for (const token of tokens) {
    const byte = foldedByteOf(token);
    if (byte === undefined) {
      runs.push('');
    } else {
      runs[runs.length - 1] += String.fromCharCode(byte);
    }
  }
  return runs.filter((run) => run !== '').map((run) => run.slice(-MAX_RUN_LENGTH));
}

/** Undefined if the glob has a wildcard. */
function literalOf(tokens: readonly Token[]): string | undefined {
  let literal = '';
  for (const token of tokens) {
    if (typeof token !== 'number' || token === STAR) {
      return undefined;
    }
    literal += String.fromCharCode(token);
  }
  return literal;
}

function collectMatches<Value>(
  wildcards: readonly Wildcard<Value>[],
  name: string,
  found: Value[],
): void {
  for (const { tokens, value } of wildcards) {
    if (matches(tokens, name)) {
      found.push(value);
    }
  }
}

export class GlobMap<Value> {
  private readonly literals = new Map<string, Value>();
  private readonly wildcardsByText = new Map<string, Value>();
  private readonly runUses = new Map<string, number>();
  /** The top of the trie, by byte. An array is quicker than a map, and most searches end here. */
  private readonly firstBytes: (TrieNode<Value> | undefined)[] = [];
  private readonly withoutRun: Wildcard<Value>[] = [];

  getOrCreate({ text, tokens }: Glob, create: () => Value): Value {
    const literal = literalOf(tokens);
    const values = literal === undefined ? this.wildcardsByText : this.literals;
    let value = values.get(literal ?? text);
    if (value === undefined) {
      value = create();
      values.set(literal ?? text, value);
      if (literal === undefined) {
        this.listFor(this.chooseRun(tokens)).push({ tokens, value });
      }
    }
    return value;
  }

  /** Adds to `found` the value of each glob that matches, some perhaps more than once. */
  collect(name: string, found: Value[]): void {
    const literal = this.literals.get(name);
    if (literal !== undefined) {
      found.push(literal);
    }
    collectMatches(this.withoutRun, name, found);
    const { firstBytes } = this;
    if (firstBytes.length === 0) {
      return;
    }
    for (let start = 0; start < name.length; start++) {
      let node = firstBytes[name.charCodeAt(start) | CASE_BIT];
      for (let at = start + 1; node; at++) {
        if (node.wildcards) {
          collectMatches(node.wildcards, name, found);
        }
        node = at < name.length ? node.next?.get(name.charCodeAt(at) | CASE_BIT) : undefined;
      }
    }
  }

  /** Prefers a run that is long, and that few other globs are filed under. '' if there is none. */
  private chooseRun(tokens: readonly Token[]): string {
    const usesOf = (run: string): number => this.runUses.get(run) ?? 0;
    const costOf = (run: string): number => (usesOf(run) + 1) / run.length ** 2;
    const [best = ''] = runsOf(tokens).sort((a, b) => costOf(a) - costOf(b));
    this.runUses.set(best, usesOf(best) + 1);
    return best;
  }

  private listFor(run: string): Wildcard<Value>[] {
    if (run === '') {
      return this.withoutRun;
    }
    const emptyNode = (): TrieNode<Value> => ({ next: undefined, wildcards: undefined });
    let node = this.firstBytes[run.charCodeAt(0)] ?? emptyNode();
    this.firstBytes[run.charCodeAt(0)] = node;
    for (let at = 1; at < run.length; at++) {
      node.next ??= new Map();
      const child = node.next.get(run.charCodeAt(at)) ?? emptyNode();
      node.next.set(run.charCodeAt(at), child);
      node = child;
    }
    node.wildcards ??= [];
    return node.wildcards;
  }
}
