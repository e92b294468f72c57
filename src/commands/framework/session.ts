import { Catalog } from '../../catalog/catalog';
import { findPlaces, type Places } from '../../disk/places';
import { currentFolder } from '../../disk/resolve';
import { loadSettings, type Settings } from '../../settings/settings';
import type { Terminal } from '../../terminal/terminal';
import { lazy } from '../../values/collections';
import { GlsError } from '../../values/errors';
import type { Path } from '../../values/paths';
import { Flags } from './arguments';
import type { Call } from './call';
import type { Status } from './command';
import type { Results } from './results';

/** What only the layer above the commands can do. */
export interface Front {
  /** Words came through a shell, or were typed at the prompt, or stand in a script for it. */
  readonly source: 'shell' | 'prompt' | 'script';
  readonly browse: (call: Call) => Promise<Status>;
}

/** What lasts from one command to the next. In the shell it lasts for one. */
export class Session {
  /** Set by `cd`: searches stay below it, and paths are read from it. */
  scope?: Path;
  results?: Results;
  ended = false;
  readonly places: Places;
  readonly settings = lazy((): Settings => loadSettings(this.places.settings));
  private opened?: Catalog;

  constructor(
    readonly terminal: Terminal,
    readonly front: Front,
    /** The flags that hold for every command. */
    readonly defaults: Flags = new Flags(),
    catalogFile: string | undefined = defaults.text('db'),
  ) {
    if (catalogFile === '') throw new GlsError('usage', '--db needs a file, not an empty word');
    this.places = findPlaces(catalogFile);
  }

  get atPrompt(): boolean {
    return this.front.source !== 'shell';
  }

  get cwd(): Path {
    return this.scope ?? currentFolder();
  }

  get catalog(): Catalog {
    this.opened ??= new Catalog(this.places, this.settings());
    return this.opened;
  }

  /** Turns a failure of the catalog's file into a message with the next step. */
  explain(error: unknown): unknown {
    return this.opened?.explain(error) ?? error;
  }

  close(): void {
    this.opened?.close();
    this.opened = undefined;
  }
}
