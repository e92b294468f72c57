import type { AdviceLine } from '../values/advice';
import { GlsError } from '../values/errors';

/** A stretch of the query's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export class QueryError extends GlsError {
  readonly span: Span;

  constructor(
    message: string,
    readonly source: string,
    { start, end }: Span,
    ...adviceLines: AdviceLine[]
  ) {
    super('query', message, ...adviceLines);
    this.span = { start, end };
  }
}

/** Runs `read`, and points any failure of it at a place in the query. */
export function withErrorSpan<Result>(source: string, span: Span, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof GlsError) || error instanceof QueryError || error.kind === 'storage') {
      throw error;
    }
    throw Object.assign(new QueryError(error.message, source, span, ...error.advice), {
      cause: error,
    });
  }
}
