import { sumOf } from '../../values/collections';
import type { Openness } from './openness';
import type { TreeNode } from './tree-node';

/** The scroll bar ignores folders that were opened or closed deeper than this. */
const MAX_COUNTED_LEVELS = 100;

/**
 * The tree as a sequence of rows, given which folders are open. The sequence is never built: each
 * row is found from its neighbour, and rows are counted from the folders' stored totals.
 */
export class Outline {
  constructor(
    private readonly roots: readonly TreeNode[],
    private readonly openness: Openness,
  ) {}

  /** Unless the user has chosen, roots and the folders above matches are open. */
  isOpen(node: TreeNode): boolean {
    if (!node.entry.folder) {
      return false;
    }
    const { own, isAllOpen } = this.choicesFor(node);
    if (own?.state) {
      return own.state !== 'closed';
    }
    return isAllOpen || node.leadsToMatches || !node.parent;
  }

  rowBelow(start: TreeNode): TreeNode | undefined {
    let found = this.isOpen(start) ? start.child(0) : undefined;
    for (let node: TreeNode | undefined = start; node && !found; node = node.parent) {
      found = this.sibling(node, 1);
    }
    return found;
  }

  rowAbove(node: TreeNode): TreeNode | undefined {
    const before = this.sibling(node, -1);
    return before ? this.lastRowOf(before) : node.parent;
  }

  /** The last row that the node and its open folders show. */
  lastRowOf(start: TreeNode): TreeNode {
    let last = start;
    for (let node = this.lastChildShown(start); node; node = this.lastChildShown(node)) {
      last = node;
    }
    return last;
  }

  /** The row `distance` rows below or, for a negative distance, above. It stops at either end. */
  rowFrom(start: TreeNode, distance: number): TreeNode {
    let node = start;
    for (let remaining = Math.abs(distance); remaining > 0; remaining--) {
      const next = distance > 0 ? this.rowBelow(node) : this.rowAbove(node);
      if (!next) {
        break;
      }
      node = next;
    }
    return node;
  }

  /** How many rows stand above the node, and how many in all. Under a filter it is an estimate. */
  positionOf(node: TreeNode): { above: number; total: number } {
    const [root, ...descendants] = node.ancestry;
    const rowsOf = (roots: readonly TreeNode[]): number =>
      sumOf(roots, (each) => 1 + this.rowsOfChildren(each));
    const aboveInRoot = sumOf(descendants, ({ parent, index }) =>
      parent ? 1 + this.rowsOfChildren(parent, index) : 0,
    );
    return {
      above: rowsOf(this.roots.slice(0, root.index)) + aboveInRoot,
      total: rowsOf(this.roots),
    };
  }

  private sibling({ parent, index }: TreeNode, offset: 1 | -1): TreeNode | undefined {
    return parent ? parent.child(index + offset) : this.roots[index + offset];
  }

  private lastChildShown(node: TreeNode): TreeNode | undefined {
    return this.isOpen(node) ? node.child(node.childCount - 1) : undefined;
  }

  /** The user's choices for this folder, and whether it or one above it opens everything. */
  private choicesFor(node: TreeNode): { own: Openness | undefined; isAllOpen: boolean } {
    let own: Openness | undefined = this.openness;
    let isAllOpen = false;
    for (const { key } of node.ancestry) {
      own = own?.children.get(key);
      isAllOpen ||= own?.state === 'all';
    }
    return { own, isAllOpen };
  }

  /** The rows that the first `count` children show: the default, corrected for each choice. */
  private rowsOfChildren(node: TreeNode, count: number = Infinity, level: number = 0): number {
    if (!this.isOpen(node)) {
      return 0;
    }
    const { own, isAllOpen } = this.choicesFor(node);
    const usesTotals = isAllOpen || node.leadsToMatches;
    let rows = usesTotals ? rowsByTotals(node, count) : Math.min(count, node.childCount);
    if (!own || level === MAX_COUNTED_LEVELS) {
      return rows;
    }
    for (const name of own.children.keys()) {
      const child = node.childNamed(name);
      if (child && child.index < count) {
        const alreadyCounted = usesTotals ? rowsByTotals(child, Infinity) : 0;
        rows += this.rowsOfChildren(child, Infinity, level + 1) - alreadyCounted;
      }
    }
    return rows;
  }
}

function rowsByTotals(node: TreeNode, count: number): number {
  return count === Infinity ? (node.entry.folder?.items ?? 0) : node.rowsIfAllOpen(count);
}
