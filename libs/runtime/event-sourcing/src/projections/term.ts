import { setImmediate } from 'node:timers/promises';
import { KeyedMutex, pause, SECOND_MS, together, type WakeSignal } from '#libs/kernel';
import type { Position, StoredEvent } from '#libs/ports';
import { recordedAtOf } from '../streams/recorded-at.js';
import { ChangeSet, type Phase, type ProjectionPorts } from './change-set.js';
import type { Checkpoint, Fence, LogMark } from './checkpoint.js';
import { categoriesOf, changesFor, isProjection, type ReadModelDefinition } from './event-index.js';
import { removeFinished, takeUpDeferred } from './maintenance.js';

const PAGE_EVENTS = 256;
/** Under load, events gather for this long, so that many share a commit and passing states are never stored. */
const GATHER_MS = 200;
/** A list scans the log from the checkpoint, so a quiet projection moves it on this often. */
const ADVANCE_EVERY_MS = 5 * SECOND_MS;

export interface TermSignals {
  /** Cuts the gathering short. */
  listIsWaiting: WakeSignal;
  /** A process reads history one page at a time, however many projections it rebuilds. */
  historyTurns: KeyedMutex;
}

/**
 * Applies the log to a projection for as long as nobody else commits to it. Its methods reject with
 * `CheckpointMoved` once somebody has.
 */
export class Term {
  private readonly commits = new KeyedMutex();
  private readonly categories: string[];
  private advancedAt = performance.now();

  constructor(
    private readonly projection: ReadModelDefinition,
    private readonly ports: ProjectionPorts,
    private readonly signals: TermSignals,
    private readonly fence: Fence,
  ) {
    this.categories = categoriesOf(projection);
  }

  async run(signal: AbortSignal): Promise<void> {
    if (!(await this.readHistory())) await this.rebuild(signal);
    if (signal.aborted || this.fence.checkpoint.rebuild) return;
    await together(signal, [
      (stop) => this.follow('live', stop),
      async (stop) => {
        await pause(SECOND_MS, stop);
        while (!stop.aborted) {
          await this.maintain(stop);
          await pause(SECOND_MS, stop);
        }
      },
    ]);
  }

  /** Follows new events, so that their timers run, while the history is read behind them. */
  private async rebuild(signal: AbortSignal): Promise<void> {
    const { logger } = this.ports;
    const fields = { projection: this.projection.name };
    logger.info(fields, 'read model is catching up; new events go first');
    await together(signal, [
      (stop) => this.follow('ahead', stop),
      async (stop) => {
        while (!stop.aborted && !(await this.readHistory()));
      },
    ]);
    if (!this.fence.checkpoint.rebuild) logger.info(fields, 'read model has caught up');
  }

  private async follow(phase: 'live' | 'ahead', signal: AbortSignal): Promise<void> {
    const reached = ({ rebuild, position }: Checkpoint): Position | undefined =>
      phase === 'live' ? position : rebuild?.ahead.position;
    const start = reached(this.fence.checkpoint);
    if (start === undefined) return;
    for await (const batch of this.ports.store.subscribe(start, signal, this.categories)) {
      await this.inTurn(async (checkpoint) => {
        const after = reached(checkpoint);
        const events = batch.filter(({ position }) => after !== undefined && position > after);
        const last = events.at(-1);
        if (!last) return;
        const { rebuild } = checkpoint;
        const mark = markOf(last);
        await this.commit(phase, events, rebuild ? { rebuild: { ...rebuild, ahead: mark } } : mark);
      });
      if (batch.length < PAGE_EVENTS / 2) await this.signals.listIsWaiting.wait(GATHER_MS, signal);
    }
  }

  private readHistory(): Promise<boolean> {
    return this.signals.historyTurns.run('', async () => {
      await setImmediate();
      return this.readPage(await this.endOfLog());
    });
  }

  /** Applies the next page after the checkpoint. Resolves true if that reaches the end. */
  private async readPage(end: LogMark): Promise<boolean> {
    const { store, clock } = this.ports;
    const { position } = this.fence.checkpoint;
    const request = { categories: this.categories, limit: PAGE_EVENTS };
    const events = position < end.position ? await store.readLog(position, request) : [];
    const [first] = events;
    const last = events.at(-1);
    const isAtEnd = events.length < PAGE_EVENTS;
    const mark = last && (!isAtEnd || last.position > end.position) ? markOf(last) : end;
    await this.inTurn(async ({ rebuild }) => {
      if (isAtEnd || !first || !last) {
        if (mark.position <= position && !rebuild) return;
        const reached = mark.position > position ? mark : {};
        return this.commit(rebuild ? 'history' : 'live', events, {
          ...reached,
          rebuild: undefined,
        });
      }
      const startedAt = clock.now();
      const firstEventAt = recordedAtOf(first) ?? startedAt;
      const begun = rebuild ?? { ahead: end, startedAt, firstEventAt, lastEventAt: firstEventAt };
      const lastEventAt = recordedAtOf(last) ?? begun.lastEventAt;
      return this.commit('history', events, { ...mark, rebuild: { ...begun, lastEventAt } });
    });
    return isAtEnd;
  }

  private async endOfLog(): Promise<LogMark> {
    const position = await this.ports.store.head();
    const known = this.fence.checkpoint;
    if (position <= known.position) return { position: known.position, eventId: known.eventId };
    return { position, eventId: await this.ports.store.idAt(position) };
  }

  private async maintain(signal: AbortSignal): Promise<void> {
    const { projection, ports, fence } = this;
    // Polled, or a wiped read model and its timers would stay missing until the next event.
    await this.inTurn(() => fence.assertHeld());
    if (isProjection(projection)) {
      await this.inTurn(() => takeUpDeferred(projection, ports, fence));
      while (
        !signal.aborted &&
        (await this.inTurn(() => removeFinished(projection, ports, fence)))
      );
    }
    if (performance.now() - this.advancedAt >= ADVANCE_EVERY_MS) await this.advance();
  }

  /** A filtered subscription never says where the log ends, so this asks. */
  private async advance(): Promise<void> {
    this.advancedAt = performance.now();
    const { position } = this.fence.checkpoint;
    const end = await this.endOfLog();
    if (end.position <= position) return;
    const request = { categories: this.categories, limit: 1 };
    if ((await this.ports.store.readLog(position, request)).length > 0) return;
    await this.inTurn(async (checkpoint) => {
      if (checkpoint.position < end.position) await this.fence.commit(end, []);
    });
  }

  private async commit(
    phase: Phase,
    events: StoredEvent[],
    update: Partial<Checkpoint>,
  ): Promise<void> {
    const { projection, ports, fence } = this;
    if (isProjection(projection)) {
      const changes = new ChangeSet(projection, ports, phase);
      await changes.apply(events);
      await changes.commit(fence, update);
    } else {
      await fence.commit(update, await changesFor(projection, events, ports.store));
    }
    this.advancedAt = performance.now();
  }

  private inTurn<Result>(work: (checkpoint: Checkpoint) => Promise<Result>): Promise<Result> {
    return this.commits.run('', () => work(this.fence.checkpoint));
  }
}

function markOf({ position, id }: StoredEvent): LogMark {
  return { position, eventId: id };
}
