import { types } from 'node:util';
import { type Dialect, spellAdvice } from '../values/advice';
import { GlsError } from '../values/errors';
import type * as Api from './api';

/** The commands that a program has a call for. */
const CALLS: Readonly<Record<string, string>> = {
  'index DIR': 'index(folder)',
  'index ~': 'index(folder)',
  mkdir: 'mkdir(path)',
  'cp -r': 'copy(source, destination, { recursive: true })',
  'rm --permanent': 'remove(path, { permanent: true })',
  'rm --permanent FILE': 'remove(path, { permanent: true })',
  'undo --force': 'undo({ force: true })',
};

const LIBRARY_DIALECT: Dialect = {
  command({ command, path }) {
    if (command === 'index') {
      return `\`index(${path === undefined ? '' : JSON.stringify(path)})\``;
    }
    return `\`${CALLS[command] ?? `gls ${command}`}\``;
  },
  option: ({ option }) => (option === 'db' ? '`openCatalog({ db })`' : `\`{ ${option}: true }\``),
};

/** Gives a GlsError its `hints`. Any other error, such as a callback's own, passes unchanged. */
function rethrowAsPublic(error: unknown): never {
  if (error instanceof GlsError) {
    const hints = error.advice.map((line) => spellAdvice(line, LIBRARY_DIALECT));
    throw Object.assign(error, { hints }) satisfies Api.CatalogError;
  }
  throw error;
}

async function* iterateWithPublicErrors(values: AsyncIterable<unknown>): AsyncGenerator<unknown> {
  try {
    yield* values;
  } catch (error) {
    rethrowAsPublic(error);
  }
}

/**
 * The one way in which errors leave the library. Every function that a program can call is wrapped
 * in it, whether it returns a value, a promise or an asynchronous generator.
 */
export function withPublicErrors<Args extends unknown[], Result>(
  call: (...args: Args) => Result,
): (...args: Args) => Result {
  return (...args) => {
    try {
      const result = call(...args);
      if (types.isGeneratorObject(result)) {
        return iterateWithPublicErrors(result as unknown as AsyncGenerator) as Result;
      }
      return result instanceof Promise ? (result.catch(rethrowAsPublic) as Result) : result;
    } catch (error) {
      return rethrowAsPublic(error);
    }
  };
}
