import humanize from 'humanize-plus';

export function formatCount(count: number): string {
  return humanize.intComma(count);
}

/** Such as "1 file" or "2,048 entries". */
export function countOf(count: number, singular: string, plural: string = `${singular}s`): string {
  return `${formatCount(count)} ${humanize.pluralize(count, singular, plural)}`;
}

export function countEntries(count: number): string {
  return countOf(count, 'entry', 'entries');
}

/** Such as "3 added, 1 removed"; '' if nothing changed. */
export function describeCounts(counts: Readonly<Record<string, number>>): string {
  return Object.entries(counts)
    .flatMap(([what, count]) => (count > 0 ? `${formatCount(count)} ${what}` : []))
    .join(', ');
}
