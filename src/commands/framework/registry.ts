import type { CommandSpec, NamedSpec } from './command-spec';

type Loaders<Definition> = Readonly<Record<string, () => Promise<{ command: Definition }>>>;

export interface CommandGroup {
  readonly title: string;
  readonly commands: readonly NamedSpec[];
}

/** Knows the commands' names, and loads their definitions on demand. */
export class CommandRegistry<Definition extends CommandSpec = CommandSpec> {
  readonly names: readonly string[];
  private readonly loaders: Loaders<Definition>;

  constructor(private readonly loadersByTitle: Readonly<Record<string, Loaders<Definition>>>) {
    this.loaders = Object.assign({}, ...Object.values(loadersByTitle));
    this.names = Object.keys(this.loaders);
  }

  has(name: string): boolean {
    return Object.hasOwn(this.loaders, name);
  }

  /** The name must be one of `names`. */
  async load(name: string): Promise<Definition & NamedSpec> {
    const { command } = await this.loaders[name]();
    return { ...command, name };
  }

  loadAll(names: readonly string[] = this.names): Promise<(Definition & NamedSpec)[]> {
    return Promise.all(names.map((name) => this.load(name)));
  }

  async loadGroups(): Promise<CommandGroup[]> {
    const groups: CommandGroup[] = [];
    for (const [title, loaders] of Object.entries(this.loadersByTitle)) {
      groups.push({ title, commands: await this.loadAll(Object.keys(loaders)) });
    }
    return groups;
  }
}
