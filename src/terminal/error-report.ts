import { QueryError } from '../query/query-error';
import { type Dialect, spellAdvice } from '../values/advice';
import { explainSystemError, GlsError } from '../values/errors';
import { escapeForTerminal } from './escape';
import type { Theme } from './theme';
import { clip, widthOf } from './width';

const CONTEXT = 60;

function pointer({ source, span }: QueryError, theme: Theme): string[] {
  const before = clip(
    escapeForTerminal(source.slice(Math.max(0, span.start - CONTEXT * 2), span.start)),
    CONTEXT,
    'start',
  );
  const place = clip(
    escapeForTerminal(source.slice(span.start, Math.min(span.end, span.start + CONTEXT * 2))),
    CONTEXT,
  );
  const after = clip(escapeForTerminal(source.slice(span.end, span.end + CONTEXT * 2)), CONTEXT);
  return [
    before + place + after,
    ' '.repeat(widthOf(before)) + theme.paint('error', '^'.repeat(Math.max(1, widthOf(place)))),
  ];
}

/** Any failure as a GlsError. An unexpected one has a stack trace only under GLS_DEBUG. */
export function asGlsError(thrown: unknown): GlsError {
  const error = explainSystemError(thrown);
  if (error instanceof GlsError) {
    return error;
  }
  const trace =
    error instanceof Error && process.env.GLS_DEBUG ? (error.stack ?? '').split('\n').slice(1) : [];
  const message = `unexpected failure: ${error instanceof Error ? error.message : String(error)}`;
  return new GlsError(
    'install',
    message,
    'This is a fault in gls. GLS_DEBUG=1 shows where it happened.',
    ...trace,
  );
}

/** The message, the place in the query if it has one, and the next step. */
export function describeError(thrown: unknown, theme: Theme, dialect: Dialect): string {
  const error = asGlsError(thrown);
  const short = (text: string): string =>
    escapeForTerminal(text.length > 10_000 ? `${text.slice(0, 200)}…` : text);
  const details = [
    ...(error instanceof QueryError ? pointer(error, theme) : []),
    ...error.advice.map((line) => short(spellAdvice(line, dialect))),
  ];
  return [
    `${theme.paint('error', 'gls:')} ${short(error.message)}`,
    ...details.map((line) => `  ${line}`),
  ].join('\n');
}
