import { sql } from 'kysely';
import type { Connection } from '../../store/connection';
import { ARG, argsFor } from '../../store/statements';
import { breathe } from '../../values/work';
import { FROM_KEY } from '../search/columns';
import { encodePack, type PackedNode } from '../search/pack-format';
import { type StoredText, statement, TOP } from '../tables';

const PACK_SIZE = 512;
/** A pack is split above the one size and joined to the next below the other, so that few changes do either. */
const MOST_IN_PACK = 768;
const LEAST_IN_PACK = 128;

interface Key {
  readonly parent: number;
  readonly name: StoredText;
}

const END: Key = { parent: Number.MAX_SAFE_INTEGER, name: '' };

const selectHolder = statement((q) =>
  q
    .selectFrom('packs')
    .select('id')
    .where(sql<boolean>`(parent, name) <= (?, ?)`)
    .orderBy('parent', 'desc')
    .orderBy('name', 'desc')
    .limit(1),
);
const selectStartingIn = statement((q) => q.selectFrom('packs').select('id').where('parent', '=', ARG));
const selectKey = statement((q) => q.selectFrom('packs').select(['parent', 'name']).where('id', '=', ARG));
const selectNext = statement((q) =>
  q
    .selectFrom('packs')
    .select(['id', 'parent', 'name'])
    .where(sql<boolean>`(parent, name) > (?, ?)`)
    .orderBy('parent')
    .orderBy('name')
    .limit(1),
);
const selectNodes = statement((q) =>
  q
    .selectFrom('nodes')
    .select(['parent', 'name', 'mode', 'disk', 'device'])
    .where(FROM_KEY)
    .where(sql<boolean>`(parent, name) < (?, ?)`)
    .orderBy('parent')
    .orderBy('name')
    .limit(ARG),
);
const deletePack = statement((q) => q.deleteFrom('packs').where('id', '=', ARG));
const insertPack = statement((q) =>
  q.insertInto('packs').values(argsFor('parent', 'name', 'signature', 'layout', 'odd_names', 'names') as never),
);

/** Keeps the packs equal to `nodes`: it notes which ones a change falls in, and rebuilds those. */
export class Repacker {
  private readonly stale = new Set<number>();

  constructor(private readonly db: Connection) {}

  touchName(parent: number, name: StoredText): void {
    if (parent !== TOP) this.stale.add(this.db.column(selectHolder, parent, name)[0]);
  }

  touchFolder(id: number): void {
    this.touchName(id, '');
    for (const pack of this.db.column(selectStartingIn, id)) this.stale.add(pack);
  }

  async rebuild(signal?: AbortSignal): Promise<void> {
    // The keys are taken first, since a rebuilt pack gets a new id that may be a deleted one's.
    const keys = new Map([...this.stale].map((id) => [id, this.db.all(selectKey, id)[0]]));
    this.stale.clear();
    for (const [id, key] of keys) {
      this.db.run(deletePack, id);
      for (let start: Key | undefined = key; start; await breathe(signal)) start = this.writeFrom(start, keys);
    }
  }

  /** Writes one pack, and returns where the next starts if entries are left over. */
  private writeFrom(start: Key, waiting: Map<number, Key>): Key | undefined {
    for (;;) {
      const next = this.db.get(selectNext, start.parent, start.name);
      const end = next ?? END;
      const nodes: PackedNode[] = this.db.all(
        selectNodes,
        start.parent,
        start.name,
        end.parent,
        end.name,
        MOST_IN_PACK + 1,
      );
      if (next && nodes.length < LEAST_IN_PACK) {
        this.db.run(deletePack, next.id);
        waiting.delete(next.id);
        continue;
      }
      const rest = nodes.length > MOST_IN_PACK ? nodes.splice(PACK_SIZE) : [];
      const { signature, layout, odd_names, names } = encodePack(nodes);
      this.db.run(insertPack, start.parent, start.name, signature, layout, odd_names, names);
      return rest[0];
    }
  }
}
