import { nodeCrypto } from '../../values/crypto';
import { childOf, type Path } from '../../values/paths';

/** A name that nothing else has, for gls's own use during a command. */
export function temporaryIn(folder: Path): Path {
  return childOf(folder, `.gls-${nodeCrypto().randomBytes(8).toString('hex')}`);
}
