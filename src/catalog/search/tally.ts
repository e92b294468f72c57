import { sumOf } from '../../values/collections';
import { linkKeyOf, SeenFiles } from '../../values/hard-links';
import { topmost } from '../../values/paths';
import type { Measure } from '../../values/sizes';
import type { Selection } from './batch';
import type { Columns } from './columns';
import { keep } from './selections';

/** Counts matches and sums their sizes, with each hard-linked file counted once. */
export class Tally {
  /** Entries that are not folders. */
  files = 0;
  folders = 0;
  private fileBytes = 0;
  private readonly seen = new SeenFiles();
  private readonly folderSelections: Selection[] = [];

  constructor(
    private readonly columns: Columns,
    private readonly measure: Measure,
  ) {}

  add(selection: Selection): void {
    const { batch, at } = selection;
    const amounts = this.columns.ownAmounts(selection, this.measure);
    let folders = 0;
    let linked = false;
    for (let place = 0; place < at.length; place++) {
      if (batch.type(at[place]) === 'dir') {
        folders++;
      } else if (batch.isLinked(at[place])) {
        linked = true;
      } else {
        this.fileBytes += amounts[place];
      }
    }
    this.folders += folders;
    this.files += at.length - folders;
    if (this.files === 0) {
      this.folderSelections.push(selection);
    }
    if (linked) {
      this.addLinked(keep(selection, (i) => batch.isLinked(i)));
    }
  }

  private addLinked(selection: Selection): void {
    for (const row of this.columns.rows(selection)) {
      if (this.seen.isFirstName(linkKeyOf(row))) {
        this.fileBytes += row[this.measure];
      }
    }
  }

  /** Of the files. Where only folders matched, of those that are not inside another. */
  bytes(): number {
    if (this.files > 0) {
      return this.fileBytes;
    }
    const folders = this.folderSelections.flatMap((selection) => {
      const amounts = this.columns.amounts(selection, this.measure);
      return this.columns.paths(selection).map((path, place) => ({ path, amount: amounts[place] }));
    });
    return sumOf(
      topmost(folders, ({ path }) => path),
      ({ amount }) => amount,
    );
  }
}
