// Matches all the rules of one file at once. They form a trie of path segments, which runs as a
// nondeterministic automaton: the names that lead to a folder give a set of states, and each entry
// of the folder takes one more step from those. So an entry costs about the same however many rules
// there are.
import { childOf, isWithin, type Path, segmentsBetween } from '../../values/paths';
import { GlobMap } from './glob-map';
import { ANY_FOLDERS, parseRules, type Rule, toByteString } from './parse-rules';

const NO_RULE = -1;

class State {
  next: GlobMap<State> | undefined = undefined;
  /** The state after a `**`, which is reached without a step. */
  anyFolders: State | undefined = undefined;
  /** The position of the last rule that ends here and applies to a folder, or to anything else. */
  folderRule = NO_RULE;
  fileRule = NO_RULE;

  /** The state of a `**` repeats: it stays active whatever the name. */
  constructor(readonly repeats: boolean) {}
}

interface Level {
  readonly folder: Path;
  readonly states: readonly State[];
}

/** Adds the states that need no step, and drops those that lead nowhere. */
function closureOf(reached: readonly State[]): State[] {
  const states = new Set(reached);
  for (const { anyFolders } of states) {
    if (anyFolders) {
      states.add(anyFolders);
    }
  }
  return [...states].filter(({ next, repeats }) => next || repeats);
}

/** The states that an entry with this name leads to. */
function step(states: readonly State[], name: string): State[] {
  const bytes = toByteString(name);
  const reached: State[] = [];
  for (const { next } of states) {
    next?.collect(bytes, reached);
  }
  return reached;
}

export class RuleMatcher {
  private readonly start = new State(false);
  /** By the position of each rule: whether it starts with `!`. */
  private readonly negations: boolean[] = [];
  /** From the base down to the folder of the last question. The next is usually close to it. */
  private levels: Level[] = [];

  constructor(rules: string) {
    for (const rule of parseRules(rules)) {
      this.add(rule);
    }
  }

  /**
   * Whether the last rule that matches the entry excludes it; undefined if none matches. `base` is
   * the folder of the rules, at or above `folder`. Rules on `folder` itself play no part.
   */
  excludes(base: Path, folder: Path, name: string, isFolder: boolean): boolean | undefined {
    let last = NO_RULE;
    for (const state of step(this.statesIn(base, folder), name)) {
      last = Math.max(last, isFolder ? state.folderRule : state.fileRule);
    }
    return last === NO_RULE ? undefined : !this.negations[last];
  }

  private add({ segments, isNegated, foldersOnly }: Rule): void {
    let state = this.start;
    for (const segment of segments) {
      if (segment !== ANY_FOLDERS) {
        state.next ??= new GlobMap();
        state = state.next.getOrCreate(segment, () => new State(false));
      } else if (!state.repeats) {
        state.anyFolders ??= new State(true);
        state = state.anyFolders;
      }
    }
    state.folderRule = this.negations.length;
    if (!foldersOnly) {
      state.fileRule = this.negations.length;
    }
    this.negations.push(isNegated);
  }

  private statesIn(base: Path, folder: Path): readonly State[] {
    if (this.levels[0]?.folder !== base) {
      this.levels = [{ folder: base, states: closureOf([this.start]) }];
    }
    const { levels } = this;
    let level = levels[levels.length - 1];
    if (level.folder === folder) {
      return level.states;
    }
    while (levels.length > 1 && !isWithin(folder, level.folder)) {
      levels.pop();
      level = levels[levels.length - 1];
    }
    for (const name of segmentsBetween(level.folder, folder)) {
      const kept = level.states.filter(({ repeats }) => repeats);
      const states = closureOf([...kept, ...step(level.states, name)]);
      level = { folder: childOf(level.folder, name), states };
      levels.push(level);
    }
    return level.states;
  }
}
