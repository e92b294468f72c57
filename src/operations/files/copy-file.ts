import fs from 'node:fs';
import { chunksOf, openContent } from '../../disk/content';
import { openFile } from '../../disk/files';
import { writeAll } from '../../disk/modify';
import { nodeCrypto } from '../../values/crypto';
import type { Path } from '../../values/paths';
import { yieldToEventLoop } from '../../values/task';

const BLOCK = 4096;
const ZEROS = Buffer.alloc(BLOCK);

/** Node cannot ask where a file's holes are, so blocks of zeros are left unwritten. */
function writeAroundZeros(fd: number, chunk: Buffer, position: number): void {
  let start = 0;
  for (let at = 0; at < chunk.length; at += BLOCK) {
    if (!chunk.subarray(at, at + BLOCK).equals(ZEROS)) {
      continue;
    }
    writeAll(fd, chunk.subarray(start, at), position + start);
    start = at + BLOCK;
  }
  writeAll(fd, chunk.subarray(start), position + start);
}

export interface CopyFileOptions {
  readonly sync: boolean;
  readonly signal?: AbortSignal;
  readonly onBytes: (count: number) => void;
}

/**
 * Copies a regular file to a new one that only its owner can read, in constant memory. Returns its
 * SHA-256.
 */
export async function copyFile(
  from: Path,
  to: Path,
  { sync, signal, onBytes }: CopyFileOptions,
): Promise<string> {
  const source = openContent(from);
  let target: number | undefined;
  try {
    target = openFile(to, 'wx', 0o600);
    const { size, blocks } = fs.fstatSync(source);
    const write = blocks * 512 < size ? writeAroundZeros : writeAll;
    const hash = nodeCrypto().createHash('sha256');
    let position = 0;
    for (const chunk of chunksOf(source)) {
      hash.update(chunk);
      write(target, chunk, position);
      position += chunk.length;
      onBytes(chunk.length);
      await yieldToEventLoop(signal);
    }
    if (write === writeAroundZeros) {
      fs.ftruncateSync(target, position);
    }
    if (sync) {
      fs.fsyncSync(target);
    }
    return hash.digest('hex');
  } finally {
    fs.closeSync(source);
    if (target !== undefined) {
      fs.closeSync(target);
    }
  }
}
