import { type EventName, nameOf } from '../log.js';
import type { LogIndex } from './log-index.js';

export const MAX_LISTED = 100;

export interface Finding {
  kind:
    | 'altered'
    | 'removed'
    | 'inserted'
    | 'moved'
    | 'cut'
    | 'rewritten'
    | 'unreadable'
    | 'checkpoint'
    | 'receipt'
    | 'read_model'
    | 'goods'
    | 'buyer_key';
  /** `<stream>@<revision>`, where the evidence points at one event. */
  event?: string;
  event_id?: string;
  event_type?: string;
  message: string;
}

/** The earliest findings, in the log's order, with each event named once. */
export class Findings {
  total = 0;
  private readonly earliest: { place: number; finding: Finding }[] = [];

  constructor(private readonly index: LogIndex) {}

  /** `place` is where the event is, or would be. `what` goes on from the event's name. */
  about(name: EventName, place: number, kind: Finding['kind'], what: string): void {
    const event = nameOf(name);
    if (this.names(name)) return;
    this.index.note('named event', event, {});
    this.index.note('named stream', name.stream, {});
    const seen = this.index.find(name);
    const message = `${event}${seen ? ` (${seen.type})` : ''} ${what}`;
    this.add(place, { kind, event, event_id: seen?.id, event_type: seen?.type, message });
  }

  add(place: number, finding: Finding): void {
    this.total++;
    const at = this.earliest.findLastIndex((earlier) => earlier.place <= place) + 1;
    this.earliest.splice(at, 0, { place, finding });
    this.earliest.splice(MAX_LISTED);
  }

  names(event: EventName): boolean {
    return this.index.noted('named event', nameOf(event)) !== undefined;
  }

  /** What follows from a damaged stream is no news, and would bury the cause. */
  touches(stream: string): boolean {
    return this.index.noted('named stream', stream) !== undefined;
  }

  list(): Finding[] {
    return this.earliest.map(({ finding }) => finding);
  }
}
