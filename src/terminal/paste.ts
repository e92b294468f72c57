// Bracketed paste: while it is on, the terminal puts a marker before and after pasted text. The
// prompt, the questions and the browser all read it here, so that no paste is taken for keys.
import { StringDecoder } from 'node:string_decoder';

export const BRACKETED_PASTE_ON = '\x1b[?2004h';
export const BRACKETED_PASTE_OFF = '\x1b[?2004l';

export const ESCAPE = '\x1b';
/** How long an escape waits for the rest of a sequence before it counts as the Esc key. */
export const ESCAPE_TIMEOUT_MS = 25;

const START = '\x1b[200~';
const END = '\x1b[201~';

export interface InputPiece {
  readonly text: string;
  readonly pasted: boolean;
}

/** The end of the text, if that could begin a start marker. */
function partialStartMarker(text: string): string {
  const tail = text.slice(text.lastIndexOf(ESCAPE));
  return START.startsWith(tail) ? tail : '';
}

/** Tells what was typed from what was pasted, however the input is cut into chunks. */
export class PasteFilter {
  private readonly decoder = new StringDecoder();
  private isPasting = false;
  /** An unfinished paste or marker, which waits for the next chunk. */
  private pending = '';
  private escapeTimer: NodeJS.Timeout | undefined;
  /** The last input was an escape that has been passed on as a key. */
  private followsEscapeKey = false;

  /**
   * A paste comes out whole, once its end has arrived. A chunk's final escape may be the Esc key or
   * the start of a marker: if nothing follows it soon, `deliver` is called again with it.
   */
  feed(chunk: Buffer | string, deliver: (pieces: InputPiece[]) => void): void {
    clearTimeout(this.escapeTimer);
    const text = typeof chunk === 'string' ? chunk : this.decoder.write(chunk);
    // On a slow link the rest of a marker can come after the timeout, and it still starts a paste.
    const isLateMarker = this.followsEscapeKey && (ESCAPE + text).startsWith(START);
    this.followsEscapeKey = false;
    const pieces = this.split((isLateMarker ? ESCAPE : this.pending) + text);
    if (!this.isPasting && this.pending === ESCAPE) {
      this.escapeTimer = setTimeout(() => {
        this.pending = '';
        this.followsEscapeKey = true;
        deliver([{ text: ESCAPE, pasted: false }]);
      }, ESCAPE_TIMEOUT_MS);
    }
    deliver(pieces);
  }

  private split(input: string): InputPiece[] {
    const pieces: InputPiece[] = [];
    let text = input;
    while (text.includes(this.nextMarker)) {
      const at = text.indexOf(this.nextMarker);
      pieces.push({ text: text.slice(0, at), pasted: this.isPasting });
      text = text.slice(at + this.nextMarker.length);
      this.isPasting = !this.isPasting;
    }
    this.pending = this.isPasting ? text : partialStartMarker(text);
    pieces.push({ text: text.slice(0, text.length - this.pending.length), pasted: false });
    return pieces.filter((piece) => piece.text !== '');
  }

  private get nextMarker(): string {
    return this.isPasting ? END : START;
  }
}
