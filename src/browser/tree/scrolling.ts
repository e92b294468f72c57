// The window onto the tree. It is anchored at its first row, not at a row number, so moving it
// costs the same anywhere in a tree of any size.
import type { Outline } from './outline';
import { moveSelection, outlineOf, type Tree } from './tree';
import type { TreeNode } from './tree-node';

/** Rows to keep between the selection and the edge of the window. */
const MARGIN = 2;

function marginOf(height: number): number {
  return Math.min(MARGIN, Math.floor((height - 1) / 2));
}

function rowsFrom(outline: Outline, top: TreeNode, height: number): TreeNode[] {
  const rows: TreeNode[] = [];
  let node: TreeNode | undefined = top;
  while (node && rows.length < height) {
    rows.push(node);
    node = outline.rowBelow(node);
  }
  return rows;
}

/** The window from `wanted` on, moved up if it would end in blank rows. */
function windowAt(outline: Outline, wanted: TreeNode, height: number): TreeNode[] {
  // A folder above the first row may have been closed since.
  const top = wanted.ancestry.find((node) => !outline.isOpen(node)) ?? wanted;
  const rows = rowsFrom(outline, top, height);
  if (rows.length === height) {
    return rows;
  }
  return rowsFrom(outline, outline.rowFrom(top, rows.length - height), height);
}

/** The window's rows that can be selected without scrolling. The tree's ends need no margin. */
function selectableRange(
  outline: Outline,
  rows: readonly TreeNode[],
  height: number,
): { first: number; last: number } {
  const margin = marginOf(height);
  const end = rows.length - 1;
  return {
    first: outline.rowAbove(rows[0]) ? margin : 0,
    last: outline.rowBelow(rows[end]) ? end - margin : end,
  };
}

function indexIn(rows: readonly TreeNode[], node: TreeNode): number {
  return rows.findIndex(({ entry }) => entry.path === node.entry.path);
}

/** Compares the two nodes at the first level at which their ancestors differ. */
function isAbove(node: TreeNode, other: TreeNode): boolean {
  const own = node.ancestry;
  const others = other.ancestry;
  const divergence = own.findIndex(({ index }, depth) => index !== others[depth]?.index);
  return divergence < 0 || own[divergence].index < (others[divergence]?.index ?? -1);
}

/** Gives the window its height, and moves it no further than it must to show the selection. */
export function scrollToSelection(tree: Tree, height: number): Tree {
  const { selected, top } = tree;
  if (!selected || !top) {
    return { ...tree, height, window: [], selectedRow: 0 };
  }
  const outline = outlineOf(tree);
  let window = windowAt(outline, top, height);
  const index = indexIn(window, selected);
  const isVisible = index >= 0;
  const { first, last } = selectableRange(outline, window, height);
  const mayStay = (index >= first && index <= last) || (isVisible && selected === tree.clicked);
  if (!mayStay) {
    const goesUp = isVisible ? index < first : isAbove(selected, window[0]);
    const rowsAbove = goesUp ? marginOf(height) : height - 1 - marginOf(height);
    window = windowAt(outline, outline.rowFrom(selected, -rowsAbove), height);
  }
  const selectedRow = Math.max(0, indexIn(window, selected));
  return { ...tree, height, top: window[0], window, selectedRow };
}

/** Moves the window, and the selection only as far as it must to stay inside. */
export function scrollByRows(tree: Tree, distance: number): Tree {
  const { selected, top, height } = tree;
  if (!selected || !top) {
    return tree;
  }
  const outline = outlineOf(tree);
  const rows = windowAt(outline, outline.rowFrom(top, distance), height);
  const { first, last } = selectableRange(outline, rows, height);
  const index = indexIn(rows, selected);
  const nearestEdge = distance > 0 ? first : last;
  const row = index < 0 ? nearestEdge : Math.max(first, Math.min(last, index));
  return { ...tree, top: rows[0], selected: rows[Math.min(row, rows.length - 1)] };
}

/** Moves the window and the selection together. One row of the old page stays in view. */
export function scrollByPage(tree: Tree, direction: 1 | -1): Tree {
  const distance = direction * Math.max(1, tree.height - 1);
  const top = tree.top && outlineOf(tree).rowFrom(tree.top, distance);
  return moveSelection({ ...tree, top }, distance);
}
