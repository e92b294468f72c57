import type { SqlValue } from '../core/exchange/run-sql';
import { escapeForTerminal } from '../terminal/escape';
import { alignColumns } from '../terminal/table';
import { countOf } from '../values/counts';
import type { CallWith } from './framework/call';
import { defineCommand } from './framework/command';
import { defineFlags, exclusiveFlag } from './framework/flags';
import { CSV_FLAG, JSON_FLAG } from './framework/shared-flags';
import { Status } from './framework/status';
import { printFooter } from './listing/footer';
import { printCsvRow, printJson } from './listing/records';

/** A table on a terminal is aligned this many rows at a time. */
const ROWS_AT_ONCE = 1000;

const FLAGS = defineFlags({ ...JSON_FLAG, ...CSV_FLAG });

type SqlCall = CallWith<typeof FLAGS>;

export const command = defineCommand({
  usage: 'STATEMENT',
  summary: 'Run read-only SQL over the view `files`',
  details:
    'Its columns are path, name, type, size, disk, mtime, created, accessed, mode, uid, gid, ' +
    "links and items. A folder's sizes are its totals.",
  operands: { kind: 'statement', min: 1, max: 1 },
  flags: FLAGS,
  examples: [
    ['sql "select uid, sum(disk) from files where type = \'file\' group by uid"', 'space by user'],
  ],
  run,
});

function cellText(value: SqlValue): string {
  return escapeForTerminal(String(value ?? ''));
}

function printTable(call: SqlCall, names: readonly string[], rows: readonly SqlValue[][]): void {
  const alignment = names
    .map((_, column) => (rows.some((row) => typeof row[column] === 'string') ? 'l' : 'r'))
    .join('');
  call.out.lines(
    alignColumns(
      [
        names.map((name) => call.format.theme.paint('heading', escapeForTerminal(name))),
        ...rows.map((row) => row.map(cellText)),
      ],
      alignment,
    ),
  );
}

async function run(call: SqlCall): Promise<Status> {
  const { runSql } = await import('../core/exchange/run-sql');
  const style =
    exclusiveFlag(call.flags, 'json', 'csv') ?? (call.out.isTerminal() ? 'table' : 'tabs');
  const tableRows: SqlValue[][] = [];
  const printRow = (names: readonly string[], row: SqlValue[]): void => {
    if (style === 'json') {
      printJson(call, [Object.fromEntries(names.map((name, column) => [name, row[column]]))]);
    } else if (style === 'tabs') {
      call.print(row.map(cellText).join('\t'));
    } else if (style === 'table') {
      tableRows.push(row);
    }
    if (tableRows.length === ROWS_AT_ONCE) {
      printTable(call, names, tableRows.splice(0));
    }
  };
  let names: string[] | undefined;
  let count = 0;
  for await (const row of runSql(call.catalog, call.operands[0].text, call.signal)) {
    if (style === 'csv') {
      printCsvRow(call, row);
    }
    // The first row has the columns' names.
    if (!names) {
      names = row as string[];
      continue;
    }
    count++;
    printRow(names, row);
  }
  if (names && tableRows.length > 0) {
    printTable(call, names, tableRows);
  }
  if (style === 'table') {
    printFooter(call, call.format.faint(countOf(count, 'row')));
  }
  return count > 0 ? Status.done : Status.nothingFound;
}
