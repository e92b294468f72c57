import { widthOf } from './width';

/**
 * Lines up cells, which may be styled. `alignment` has an `l` or an `r` for each column.
 * A column with no text takes no room, and the last is never padded.
 */
export function alignColumns(
  rows: readonly (readonly string[])[],
  alignment: string,
  minWidths: readonly number[] = [],
): string[] {
  const lines = rows.map((): string[] => []);
  for (const [column, side] of [...alignment].entries()) {
    const isLastAndLeft = column === alignment.length - 1 && side === 'l';
    const cellWidths = rows.map((row) => (isLastAndLeft ? 1 : widthOf(row[column] ?? '')));
    const width = cellWidths.reduce((a, b) => Math.max(a, b), minWidths[column] ?? 0);
    rows.forEach((row, n) => {
      if (width === 0 || column >= row.length) {
        return;
      }
      const isPadded = side === 'r' || column < row.length - 1;
      const padding = isPadded ? ' '.repeat(width - cellWidths[n]) : '';
      lines[n].push(side === 'r' ? padding + row[column] : row[column] + padding);
    });
  }
  return lines.map((cells) => cells.join('  '));
}
