import type { NodeKey } from '../../schema/node-key';
import type { Batch } from '../batch';

const INITIAL_CAPACITY = 256;
/** The numbers in `places` for each match. */
const BATCH = 0;
const POSITION = 1;
const PARENT = 2;
const PLACE_LENGTH = 3;

/** Matches as references into their batches, in typed arrays, with no object or string for each. */
export class MatchList {
  count = 0;
  private readonly batches: Batch[] = [];
  private places = new Uint32Array(INITIAL_CAPACITY * PLACE_LENGTH);
  private allValues = new Float64Array(INITIAL_CAPACITY);

  /** `value` is what the matches are ordered by, if that is a number. */
  add(batch: Batch, position: number, value: number): void {
    if (this.count === this.allValues.length) {
      this.grow();
    }
    if (this.batches[this.batches.length - 1] !== batch) {
      batch.retain();
      this.batches.push(batch);
    }
    const at = this.count * PLACE_LENGTH;
    this.places[at + BATCH] = this.batches.length - 1;
    this.places[at + POSITION] = position;
    this.places[at + PARENT] = batch.layout.parents[position];
    this.allValues[this.count++] = value;
  }

  private grow(): void {
    const { places, allValues } = this;
    this.places = new Uint32Array(places.length * 4);
    this.allValues = new Float64Array(allValues.length * 4);
    this.places.set(places);
    this.allValues.set(allValues);
  }

  only(indexes: Iterable<number>): MatchList {
    const list = new MatchList();
    for (const index of indexes) {
      list.add(this.batch(index), this.position(index), this.value(index));
    }
    return list;
  }

  private batch(index: number): Batch {
    return this.batches[this.places[index * PLACE_LENGTH + BATCH]];
  }

  private position(index: number): number {
    return this.places[index * PLACE_LENGTH + POSITION];
  }

  values(): Float64Array {
    return this.allValues.subarray(0, this.count);
  }

  value(index: number): number {
    return this.allValues[index];
  }

  parent(index: number): number {
    return this.places[index * PLACE_LENGTH + PARENT];
  }

  name(index: number): string {
    return this.batch(index).name(this.position(index));
  }

  /** The name in `nodes`, which for a root is its whole path. */
  storedName(index: number): string {
    return this.batch(index).key(this.position(index));
  }
}

/** Some of a list's matches, in order. */
export interface Stretch {
  readonly matches: MatchList;
  readonly indexes: Uint32Array;
}

export function keysOf({ matches, indexes }: Stretch): NodeKey[] {
  return Array.from(indexes, (index) => ({
    parent: matches.parent(index),
    name: matches.storedName(index),
  }));
}
