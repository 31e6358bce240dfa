import { styleText } from 'node:util';
import type { WebhookEvent } from '#libs/sdk';
import { printable, printJson } from '../terminal.js';
import type { Outcome } from './forwarder.js';

/** What `listen` prints of each event. */
export interface EventPrinter {
  arrived(event: WebhookEvent): void;
  /** There is no outcome if nothing is forwarded. */
  handled(event: WebhookEvent, outcome: Outcome | undefined): void;
}

export const textLines: EventPrinter = {
  arrived({ id, type, data }) {
    const about = typeof data.id === 'string' ? `  ${data.id}` : '';
    console.log(`${localTime()}  --> ${printable(`${id}  ${type}${about}`)}`);
  },
  handled({ id }, outcome) {
    if (!outcome) return;
    const isTaken = 'status' in outcome && outcome.status >= 200 && outcome.status < 300;
    const said = 'status' in outcome ? String(outcome.status) : printable(outcome.error);
    const verdict = styleText(isTaken ? 'green' : 'red', said);
    console.log(`${localTime()}  <-- ${printable(id)}  ${verdict}  ${outcome.duration_ms} ms`);
  },
};

export const jsonLines: EventPrinter = {
  arrived: () => undefined,
  handled: (event, outcome) => printJson({ event, ...outcome }),
};

/** Local time, as in the log of the server beside it. */
function localTime(): string {
  return styleText('dim', new Date().toTimeString().slice(0, 8));
}
