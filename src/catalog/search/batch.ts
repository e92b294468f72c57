import { fromNative } from '../../values/bytes';
import { type EntryType, isFolder } from '../../values/modes';
import { nameOf } from '../../values/paths';
import { type NodeRow, type PackRow, TOP } from '../tables';
import {
  countIn,
  decodeLayout,
  emptyLayout,
  flagsOf,
  type Layout,
  LINKED_FLAG,
  TYPE_FLAGS,
  TYPES,
} from './pack-format';

/** Some entries of a batch, by their ascending positions in it. */
export interface Selection {
  readonly batch: Batch;
  readonly at: readonly number[];
}

const NO_ODD_NAMES: ReadonlyMap<number, string> = new Map();
const everyPosition: number[][] = [];

/** A few hundred entries that are searched together: a pack, or rows that were read in another way. */
export class Batch {
  private lineStarts?: number[];
  private decoded?: Layout;

  private constructor(
    readonly count: number,
    /** A line for each entry; empty for those in `odd`. */
    readonly text: string,
    readonly odd: ReadonlyMap<number, string>,
    private readonly makeLayout: () => Layout,
    /** A pack has no rows: what its layout lacks is read from `nodes` when needed. */
    readonly rows?: readonly NodeRow[],
  ) {}

  static ofPack({ layout, names, odd_names }: Pick<PackRow, 'layout' | 'names' | 'odd_names'>): Batch {
    const odd = odd_names === null ? NO_ODD_NAMES : new Map<number, string>(JSON.parse(odd_names));
    return new Batch(layout.length > 0 ? countIn(layout) : 0, names, odd, () => decodeLayout(layout));
  }

  static ofRows(rows: readonly NodeRow[]): Batch {
    const names = new Map(
      rows.map(({ parent, name }, i) => [i, parent === TOP ? nameOf(fromNative(name)) : fromNative(name)]),
    );
    const makeLayout = (): Layout => {
      const layout = emptyLayout(rows.length);
      rows.forEach((row, i) => {
        layout.parents[i] = row.parent;
        layout.flags[i] = flagsOf(row);
        layout.disks[i] = isFolder(row.mode) ? 0 : row.disk;
      });
      return layout;
    };
    return new Batch(rows.length, '', names, makeLayout, rows);
  }

  get all(): Selection {
    everyPosition[this.count] ??= Array.from({ length: this.count }, (_, i) => i);
    return { batch: this, at: everyPosition[this.count] };
  }

  get layout(): Layout {
    this.decoded ??= this.makeLayout();
    return this.decoded;
  }

  /** Where each line of `text` starts, and where one more would. */
  get starts(): number[] {
    if (!this.lineStarts) {
      const starts = [0];
      for (let end = this.text.indexOf('\n'); end >= 0; end = this.text.indexOf('\n', end + 1)) starts.push(end + 1);
      starts.push(this.text.length + 1);
      this.lineStarts = starts;
    }
    return this.lineStarts;
  }

  name(i: number): string {
    const odd = this.odd.size > 0 ? this.odd.get(i) : undefined;
    if (odd !== undefined) return odd;
    const { starts } = this;
    return this.text.slice(starts[i], starts[i + 1] - 1);
  }

  /** The name in `nodes`, which for a root is its whole path. */
  key(i: number): string {
    return this.rows ? fromNative(this.rows[i].name) : this.name(i);
  }

  type(i: number): EntryType {
    return TYPES[this.layout.flags[i] & TYPE_FLAGS];
  }

  isLinked(i: number): boolean {
    return (this.layout.flags[i] & LINKED_FLAG) !== 0;
  }
}

/** `test` is given each entry's position in the batch, and its place in the selection. */
export function keep({ batch, at }: Selection, test: (i: number, place: number) => boolean): Selection {
  return { batch, at: at.filter(test) };
}

export function countSelected(selections: readonly Selection[]): number {
  return selections.reduce((count, { at }) => count + at.length, 0);
}
