import { messageOf, sha256Hex } from '#libs/kernel';
import type { PublicJwk } from '#libs/protocol';
import {
  type Checkpoint,
  checkpointStream,
  entriesOf,
  entryHash,
  recordHash,
  verifyCheckpoint,
} from '../checkpoints/checkpoint.js';
import { type EventName, type FoundEvent, nameOf, textIn } from '../log.js';
import type { Findings } from './findings.js';
import type { LogIndex, MatchedEntry, IndexedEvent } from './log-index.js';

type LocatedCheckpoint = Checkpoint & { place: number };

function eventOf(number: number): EventName {
  return { stream: checkpointStream(number), revision: 0 };
}

/** Holds the log to its checkpoints, and to those that the auditor has kept. */
export class CheckpointVerifier {
  checkpoints = 0;
  latest?: LocatedCheckpoint;

  constructor(
    private readonly index: LogIndex,
    private readonly findings: Findings,
    private readonly keys: PublicJwk[],
  ) {}

  /** Takes in a checkpoint's event. Only one that is whole and genuine counts as evidence. */
  admit(event: FoundEvent, { place }: IndexedEvent): void {
    let checkpoint: Checkpoint;
    try {
      checkpoint = verifyCheckpoint(textIn(event.data.jws) ?? '', this.keys);
    } catch (error) {
      this.findings.about(event, place, 'checkpoint', `is not genuine. ${messageOf(error)}`);
      return;
    }
    const { number, record_hash } = checkpoint.claims;
    if (record_hash !== recordHash(event)) {
      this.findings.about(event, place, 'altered', 'was altered: it is not what its JWS signs.');
    } else if (!this.stored(number)) {
      this.index.note('checkpoint', number, { ...checkpoint, place });
      for (const entry of entriesOf(event)) this.index.sign(number, entry);
    }
  }

  /** Once the whole log has been read. */
  check(held: string[]): void {
    this.checkEntries();
    this.checkSuccession();
    for (const jws of held) this.checkHeld(jws);
  }

  /** How many events no genuine checkpoint lists. */
  uncovered(): number {
    return Iterator.from(this.index.unsignedBetween(0, Infinity)).reduce((sum) => sum + 1, 0);
  }

  private checkEntries(): void {
    let reached = 0;
    let previous: MatchedEntry | undefined;
    for (const entry of this.index.matches()) {
      const { checkpoint, place, foundHash } = entry;
      if (place === null || foundHash === null) {
        const what = `was removed: checkpoint ${checkpoint} lists it.`;
        this.findings.about(entry, reached + 0.5, 'removed', what);
        continue;
      }
      if (entryHash(foundHash) !== entry.hash) {
        const what = `was altered: checkpoint ${checkpoint} signed another hash for it.`;
        this.findings.about(entry, place, 'altered', what);
      }
      if (previous && place < reached) {
        const what = `changed places with ${nameOf(previous)}, which was signed before it.`;
        this.findings.about(entry, place, 'moved', what);
      } else if (place > reached + 1 && checkpoint <= (previous?.checkpoint ?? 0) + 1) {
        // Where a checkpoint is lost, its events are unlisted without being strangers.
        for (const stranger of this.index.unsignedBetween(reached, place)) {
          const what = `was inserted: checkpoint ${checkpoint} covers its place and does not list it.`;
          this.findings.about(stranger, stranger.place, 'inserted', what);
        }
      }
      reached = place;
      previous = entry;
    }
  }

  private checkSuccession(): void {
    for (const checkpoint of this.index.notes<LocatedCheckpoint>('checkpoint')) {
      const { claims, place } = checkpoint;
      const before = this.latest;
      const expected = (before?.claims.number ?? 0) + 1;
      if (claims.number !== expected) {
        const what = `was removed: checkpoints go on at number ${claims.number}.`;
        this.findings.about(eventOf(expected), place - 0.5, 'removed', what);
      } else if (before && claims.previous !== sha256Hex(before.jws)) {
        const what = `was replaced: checkpoint ${claims.number} follows another.`;
        this.findings.about(eventOf(expected - 1), before.place, 'altered', what);
      } else if (this.findings.total === 0 && !this.logLeadsTo(checkpoint)) {
        const message = `The events that checkpoint ${claims.number} covers are not those that it signed.`;
        this.findings.add(place, { kind: 'rewritten', message });
      }
      this.checkpoints++;
      this.latest = checkpoint;
    }
  }

  private checkHeld(jws: string): void {
    let held: Checkpoint;
    try {
      held = verifyCheckpoint(jws, this.keys);
    } catch (error) {
      const message = `The checkpoint that you hold does not verify. ${messageOf(error)}`;
      this.findings.add(Infinity, { kind: 'checkpoint', message });
      return;
    }
    const { number, events, created_at } = held.claims;
    const stored = this.stored(number);
    if (stored?.jws === jws) return;
    const yours = `your checkpoint ${number} of ${created_at}`;
    const { coverable } = this.index.counts;
    if (this.logLeadsTo(held)) {
      const what = `was ${stored ? 'replaced' : 'removed'}: it is ${yours}, whose events are intact.`;
      this.findings.about(eventOf(number), Infinity, stored ? 'altered' : 'removed', what);
    } else if (coverable < events) {
      const last = this.index.nth(coverable);
      const end = last ? `ends with ${nameOf(last)} (${last.type})` : 'is empty';
      const message = `The log was cut: ${yours} covers ${events} events, but the log has ${coverable} and ${end}.`;
      this.findings.add(Infinity, { kind: 'cut', message });
    } else {
      const message = `The log was rewritten: its first ${events} events are not those that ${yours} signed.`;
      this.findings.add(Infinity, { kind: 'rewritten', message });
    }
  }

  private logLeadsTo({ claims }: Checkpoint): boolean {
    return this.index.nth(claims.events)?.logHash === claims.log_hash;
  }

  private stored(number: number): LocatedCheckpoint | undefined {
    return this.index.noted('checkpoint', number) as LocatedCheckpoint | undefined;
  }
}
