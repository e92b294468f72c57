import fs from 'node:fs';
import { closing, ifPossible, openRegular, readFully } from '../../disk/files';
import { decodeBytes } from '../../values/bytes';
import { isImported, type Path } from '../../values/paths';

const MAX_BYTES = 16 * 1024 * 1024;
const MAX_SHEBANG_BYTES = 512;

/** The start of a regular file. Empty if it cannot be read. */
export function readText(path: Path, maxBytes: number = MAX_BYTES): string {
  const text = ifPossible(() => {
    const fd = isImported(path) ? undefined : openRegular(path);
    if (fd === undefined) {
      return '';
    }
    return closing(fd, () => {
      const bytes = Buffer.alloc(Math.min(maxBytes, fs.fstatSync(fd).size));
      return decodeBytes(bytes.subarray(0, readFully(fd, bytes)));
    });
  });
  return text ?? '';
}

/** The `#!` line of a script. */
export function shebangOf(path: Path): string | undefined {
  return /^#!.*/.exec(readText(path, MAX_SHEBANG_BYTES))?.[0];
}
