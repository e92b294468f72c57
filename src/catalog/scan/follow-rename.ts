import { nameOf, type Path, parentOf, rebase } from '../../values/paths';
import type { Editor } from '../edit/editor';
import { FolderPaths } from '../schema/folder-paths';
import { folderAt } from '../schema/lookup';
import { isLive, liveRootHolding, rootAt, rootsBelow, saveRoot } from '../schema/roots';

/**
 * Gives a renamed folder's row its new place, so that nothing below it is read again. Both paths
 * must still be reconciled afterwards.
 */
export function followRename(editor: Editor, from: Path, to: Path): void {
  const { db } = editor;
  editor.flush();
  const outerRoot = liveRootHolding(db, parentOf(from));
  const ownRoot = rootAt(db, from);
  const movedRoots = [...(ownRoot ? [ownRoot] : []), ...rootsBelow(db, from)]
    .filter(isLive)
    .map((root) => ({ root, path: rebase(root.path, from, to) }))
    // Inside another root it is no root any more, and is read as a new folder of that one.
    .filter(({ path }) => !liveRootHolding(db, path));
  for (const { root, path } of movedRoots) {
    editor.moveFolder({ parent: undefined, name: root.path }, { parent: undefined, name: path });
    saveRoot(db, { ...root, path });
  }
  const source = outerRoot && folderAt(db, from, [outerRoot]);
  const newParent = folderAt(db, parentOf(to));
  if (!source || !newParent) {
    return;
  }
  const paths = new FolderPaths(db);
  editor.moveFolder(paths.get(source.folder.id), {
    parent: paths.get(newParent.folder.id),
    name: nameOf(to),
  });
}
