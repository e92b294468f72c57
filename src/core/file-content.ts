// Reading a file's bytes, which only a regular file on this machine has.
import { checksumOf, openContent } from '../disk/content';
import { refuseImported } from '../values/imported';
import type { Path } from '../values/paths';

/** SHA-256, in hexadecimal. */
export function checksumOfFile(path: Path): Promise<string> {
  refuseImported(path);
  return checksumOf(path);
}

/** Returns a descriptor, which the caller must close. */
export function openRegularFile(path: Path): number {
  refuseImported(path);
  return openContent(path);
}
