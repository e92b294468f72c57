import type { FlagSet } from './flags';
import type { WordKind } from './words';

/** A command without its body. It drives parsing, help, completion and the manuals. */
export interface CommandSpec<Flags extends FlagSet = FlagSet> {
  /** The operands, as help shows them. */
  readonly usage: string;
  readonly summary: string;
  readonly details?: string;
  readonly operands: {
    readonly kind: WordKind;
    readonly min?: number;
    readonly max?: number;
    readonly choices?: readonly string[];
  };
  readonly flags: Flags;
  readonly examples: readonly (readonly [line: string, meaning: string])[];
  readonly promptOnly?: boolean;
  /** It numbers its rows at the prompt, so the old numbers are dropped even if it fails. */
  readonly numbersRows?: boolean;
  /** It runs without first rolling back a command that crashed. */
  readonly skipsRecovery?: boolean;
}

export interface NamedSpec extends CommandSpec {
  readonly name: string;
}
