/**
 * The names in a folder, in no order. They are held as one text, `/first/second/`, so that most
 * questions are a single scan of it and make no string for each name.
 */
export class NameList {
  private readonly text: string;
  private split: readonly string[] | undefined;

  /** `joined` has a slash between each two names. */
  constructor(joined: string) {
    this.text = `/${joined}/`;
  }

  static of(names: readonly string[]): NameList {
    return new NameList(names.join('/'));
  }

  all(): readonly string[] {
    this.split ??= this.text === '//' ? [] : this.text.slice(1, -1).split('/');
    return this.split;
  }

  has(name: string): boolean {
    return this.text.includes(`/${name}/`);
  }

  /** Whether the text occurs anywhere in a name. */
  mentions(part: string): boolean {
    return this.text.includes(part);
  }

  hasMatch(pattern: NamePattern): boolean {
    return pattern.inList.test(this.text);
  }

  matching(pattern: NamePattern): string[] {
    return this.hasMatch(pattern)
      ? this.all().filter((name) => pattern.inList.test(`/${name}/`))
      : [];
  }
}

export interface NamePattern {
  /** Matches the text of a `NameList`, where a slash stands at both ends of each name. */
  readonly inList: RegExp;
}

/** Names that `source` matches whole. It is a regular expression that cannot match a slash. */
export function named(source: string, flags: string = ''): NamePattern {
  return { inList: new RegExp(`/(?:${source})/`, flags) };
}

/** Likewise, names whose end it matches. */
export function endingIn(source: string, flags: string = ''): NamePattern {
  return { inList: new RegExp(`(?:${source})/`, flags) };
}

/** Matches at least what any of the patterns does, in a single scan. It ignores case. */
export function roughlyAnyOf(patterns: readonly NamePattern[]): NamePattern {
  return { inList: new RegExp(patterns.map(({ inList }) => inList.source).join('|'), 'i') };
}
