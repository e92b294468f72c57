/**
 * Which folders the user has opened and closed, as a tree of names, so that it outlasts any reloading
 * or reordering. `all` opens everything below too, without visiting any of it.
 */
export class Openness {
  state: 'open' | 'closed' | 'all' | undefined;
  readonly children = new Map<string, Openness>();

  child(name: string): Openness {
    const child = this.children.get(name) ?? new Openness();
    this.children.set(name, child);
    return child;
  }
}
