// Syntax that means one thing to grep or Vim and another, just as valid, to JavaScript.
import type { DoubtRule } from './doubt';

/** These see the outline of an expression: each class as `[]` or `[x]`, and `\\` as `x`. */
export const REGEX_RULES: readonly DoubtRule[] = [
  {
    // a\|b
    test: /\\\|/,
    problem: 'has \\|, which here is a plain |',
    advice: 'Write a|b for either, or [|] for the character.',
  },
  {
    // a\{2\}  a{1, 3}  a{1-3}
    test: /\\\{\d*,?\d*\\?\}|\{\d+(, |-|\.\.)\d+\}/,
    problem: 'has braces that here are plain text',
    advice: 'Write a count like {2} or {1,3}, or [{] for the character.',
  },
  {
    // a\+  a\?  but not c\+\+
    test: /(?<!^|\^|\\\+)\\\+(?!\\\+)|(?<!^|\^)\\\?/,
    problem: 'has \\+ or \\?, which here is the character itself',
    advice: 'Write + or ? to repeat, or [+] or [?] for the character.',
  },
  {
    // \(ab\)*  \(a\)\1
    test: /\\\(.*\\\)(\*|.*\\[1-9])/,
    problem: 'has \\( and \\), which here are plain parentheses',
    advice: 'Write ( and ) for a group, or [(] and [)] for the characters.',
  },
  {
    // a\1 with no group before it, or a leading \v or \ca
    test: /^[^(]*\\[1-9]|^(\\v|\\c[a-z])/,
    problem: 'has an escape that here is a control character',
    advice: 'Leave it out, or write the character like \\x0b.',
  },
  {
    // ^a,^b  but not a{1,3}
    test: /(?<!\\|\{\d*)[,;]/,
    onlyNegated: true,
    problem: 'has a separator that is matched as text',
    advice: 'Write a|b for either, or [,] for the character.',
  },
  {
    // []a]
    test: /\[\]/,
    problem: 'has a class that ends at its first ]',
    advice: 'Write \\] for a bracket inside a class.',
  },
];
