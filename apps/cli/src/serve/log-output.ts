import { writeSync } from 'node:fs';

const STANDARD_ERROR = 2;
const WRITE_AT_CHARACTERS = 32 * 1024;
/** `Atomics.wait` on it is a synchronous sleep. */
const SLEEP_CELL = new Int32Array(new SharedArrayBuffer(4));

/** Gathers the lines of one event-loop turn into one write, and writes what is left at exit. */
export class LogOutput {
  private lines = '';

  constructor() {
    process.on('exit', () => this.flush());
  }

  write(line: string): void {
    if (this.lines === '') setImmediate(() => this.flush());
    this.lines += line;
    if (this.lines.length >= WRITE_AT_CHARACTERS) this.flush();
  }

  private flush(): void {
    let rest = Buffer.from(this.lines);
    this.lines = '';
    while (rest.length > 0) {
      try {
        rest = rest.subarray(writeSync(STANDARD_ERROR, rest));
      } catch (error) {
        // A log that cannot be written, on a full disk say, must neither stop the gateway nor pile up.
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
        Atomics.wait(SLEEP_CELL, 0, 0, 1);
      }
    }
  }
}
