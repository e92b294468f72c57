import { lstatIfExists } from '../../disk/files';
import { encodeBytes, toUnicode } from '../../values/bytes';
import { nameOf, relativeTo } from '../../values/paths';
import { formatTime } from '../../values/times';
import type { TrashStep } from '../steps/trash';
import { trashedFile, trashInfoFile } from './trash-files';

/** Leaves room, under the usual limit of 255, for a number and `.trashinfo`. */
const MAX_NAME_BYTES = 200;

function percentEncode(path: string): string {
  const hex = (byte: string): string =>
    `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return encodeBytes(path)
    .toString('latin1')
    .replace(/[^\w/.~-]/g, hex);
}

function recordOf({ path, place }: TrashStep, date: string): string {
  const origin = place.top === undefined ? path : relativeTo(place.top, path);
  return `[Trash Info]\nPath=${percentEncode(origin)}\nDeletionDate=${date}\n`;
}

/** Gives each step a name that neither the trash nor another step has. */
export function nameTrashSteps(steps: readonly TrashStep[]): void {
  const tried = new Map<string, number>();
  const taken = new Set<string>();
  const time = Date.now();
  const date = formatTime(time, 'second').replace(' ', 'T');
  for (const step of steps) {
    const { folder } = step.place;
    const base = Buffer.from(toUnicode(nameOf(step.path))).toString('utf8', 0, MAX_NAME_BYTES);
    const isFree = (name: string): boolean =>
      !taken.has(trashedFile(folder, name).toLowerCase()) &&
      !lstatIfExists(trashInfoFile(folder, name)) &&
      !lstatIfExists(trashedFile(folder, name));
    let number = tried.get(base) ?? 0;
    do {
      number++;
      step.name = number === 1 ? base : `${base}.${number}`;
    } while (!isFree(step.name));
    tried.set(base, number);
    // In lower case, since some volumes take A and a for one name.
    taken.add(trashedFile(folder, step.name).toLowerCase());
    step.time = time;
    step.record = recordOf(step, date);
  }
}
