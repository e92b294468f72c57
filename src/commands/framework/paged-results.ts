import type { Call } from './call';
import type { Results } from './results';

/** Results that may have rows left to show. */
export interface PagedResults extends Results {
  /** Shows the next screenful, and says whether there was one. */
  readonly more?: (call: Call) => boolean;
}
