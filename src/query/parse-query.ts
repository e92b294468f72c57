import type { QueryContext, Remarks } from './context';
import { LogicParser, type ReadToken } from './logic';
import type { Order, Query } from './query';
import { QueryError } from './query-error';
import { readTerm } from './read-term';
import { tokenize } from './tokens';
import { operandWords, splitWords } from './words';

const MOST_BYTES = 64 * 1024;

export interface ParsedQuery extends Query {
  readonly remarks: Remarks;
}

/** One operand is a whole query; of several, each is one term. Any fault in them is a `QueryError`. */
export function parseQuery(operands: readonly string[], context: QueryContext): ParsedQuery {
  const source = operands.join(' ');
  if (Buffer.byteLength(source) > MOST_BYTES) {
    throw new QueryError('the query is longer than the limit of 64 KiB', source, {
      start: source.length - 1,
      end: source.length,
    });
  }
  const remarks: Remarks = { readings: [], notes: [], unknownFolders: [] };
  const logic: ReadToken[] = [];
  const shape: { sort?: Order; limit?: number } = {};
  for (const token of tokenize(operands.length === 1 ? splitWords(source) : operandWords(operands))) {
    // A word that has quotes or neighbours in its own operand was not cut short by the shell.
    const alone = context.fromShell && operands.includes(token.text);
    const term = token.kind === 'term' ? readTerm(token, source, { ...context, fromShell: alone }, remarks) : undefined;
    if (term?.kind !== 'sort' && term?.kind !== 'limit') {
      logic.push({ ...token, term });
      continue;
    }
    if (shape[term.kind] !== undefined)
      throw new QueryError(`${term.kind}: is given twice`, source, token, 'Keep one of them.');
    if (logic.at(-1)?.kind === 'not') throw new QueryError(`${term.kind}: cannot be negated`, source, token);
    if (logic.at(-1)?.kind === 'and') logic.pop();
    if (term.kind === 'sort') shape.sort = term.order;
    else shape.limit = term.limit;
  }
  return { term: new LogicParser(logic, source).parse(), order: shape.sort, limit: shape.limit, remarks };
}
