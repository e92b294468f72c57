import readline from 'node:readline';
import { PassThrough } from 'node:stream';
import {
  BRACKETED_PASTE_OFF,
  BRACKETED_PASTE_ON,
  type InputPiece,
  PasteFilter,
} from '../terminal/paste';
import { type LineHistory, MAX_LINES } from './line-history';

/** Stands in the line for each pasted line break, so that nothing runs until Enter is pressed. */
const HELD_BREAK = ' ↵ ';

function heldForEditing(pasted: string): string {
  // readline would take control characters for keys.
  return pasted
    .trimEnd()
    .replace(/\r\n?|\n/g, HELD_BREAK)
    .replace(/\p{Cc}/gu, ' ');
}

function keysFor({ text, pasted }: InputPiece): string {
  return pasted ? heldForEditing(text) : text;
}

/**
 * Reads lines with readline. The terminal is raw only while a line is being edited, so that during
 * a command Ctrl-C is a real signal, and questions and the browser can have the keys.
 */
export class LineEditor {
  private readonly paste = new PasteFilter();
  private history: string[];
  /** Input that followed the last Enter in the same chunk. It belongs to the next line. */
  private typedAhead = '';

  constructor(
    private readonly screen: NodeJS.WriteStream,
    private readonly saved: LineHistory,
    private readonly completer: (line: string) => [string[], string],
  ) {
    this.history = saved.load();
  }

  /** The lines that one press of Enter submits; undefined when the user leaves. */
  read(prompt: string): Promise<string[] | undefined> {
    const { stdin } = process;
    const keys = Object.assign(new PassThrough(), {
      isTTY: true,
      setRawMode: (raw: boolean) => stdin.readable && stdin.setRawMode(raw),
    });
    const { history, completer } = this;
    const editor = readline.createInterface({
      input: keys,
      output: this.screen,
      terminal: true,
      prompt,
      history,
      historySize: MAX_LINES,
      completer,
    });
    let entered = false;
    const feed = (text: string): void => {
      this.typedAhead += text;
      if (entered) {
        return;
      }
      const enter = /\r\n?|\n/.exec(this.typedAhead);
      const end = enter ? enter.index + enter[0].length : this.typedAhead.length;
      const untilEnter = this.typedAhead.slice(0, end);
      entered = enter !== null;
      this.typedAhead = this.typedAhead.slice(end);
      keys.write(untilEnter);
    };
    const onData = (chunk: Buffer): void =>
      this.paste.feed(chunk, (pieces) => feed(pieces.map(keysFor).join('')));
    const leave = (): void => editor.close();

    return new Promise((resolve) => {
      let submitted: string | undefined;
      editor.on('history', (lines) => {
        this.history = lines;
      });
      editor.on('SIGINT', () => {
        editor.write('', { ctrl: true, name: 'e' });
        editor.write('', { ctrl: true, name: 'u' });
      });
      editor.on('SIGCONT', () => editor.prompt(true));
      editor.on('line', (line) => {
        submitted = line;
        this.saved.add(line);
        editor.close();
      });
      editor.on('close', () => {
        stdin.off('data', onData).off('end', leave).off('error', leave).pause();
        process.off('SIGTERM', leave).off('SIGHUP', leave);
        resolve(submitted?.split(HELD_BREAK));
      });
      process.on('SIGTERM', leave).on('SIGHUP', leave);
      stdin.on('data', onData).on('end', leave).on('error', leave).resume();
      // It stays on during commands, so that what is pasted meanwhile is held too.
      this.screen.write(BRACKETED_PASTE_ON);
      editor.prompt();
      feed('');
    });
  }

  close(): void {
    this.screen.write(BRACKETED_PASTE_OFF);
  }
}
