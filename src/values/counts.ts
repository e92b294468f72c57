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

/** Such as "a, b, and c". */
export function listOf(items: readonly string[]): string {
  return humanize.oxford([...items]);
}
