import { Injectable } from '@nestjs/common';
import type { EventOf } from '#libs/contracts';
import { Clock, existing, type Scope } from '#libs/kernel';
import { isDamage, Journal, type Repository, Workers } from '#libs/runtime/event-sourcing';
import { release } from '../calls/call.decider.js';
import { Calls } from '../calls/calls.js';
import { heldIndex } from '../logs/log-indexes.js';
import { Receivers } from '../routing/receivers.js';
import { BACKLOGS } from './backlogs.projection.js';
import { type EndpointEvent, type EndpointSet, markReleased } from './endpoint.decider.js';

const RELEASES_AT_ONCE = 50;

/**
 * Releases the calls that were held for a paused endpoint. A job takes those that were held before
 * the resume, and `releaseIfResumed` those that a slow worker held after it.
 */
@Injectable()
export class Backlogs {
  private readonly repository: Repository<EndpointSet, EndpointEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly calls: Calls,
    private readonly receivers: Receivers,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(BACKLOGS.fold);
    workers.runJobs({
      service: 'webhook-dispatcher',
      queue: BACKLOGS.name,
      concurrency: 8,
      laneConcurrency: 1,
      run: (id, signal) => this.releaseAll(id, signal),
    });
  }

  /** `since` is as for `Receivers`, and no earlier than the hold. */
  async releaseIfResumed(held: EventOf<'CallHeld'>, since: number): Promise<void> {
    const endpoints = await this.receivers.extraEndpoints(held, since);
    const endpoint = endpoints.find(({ endpointId }) => endpointId === held.endpointId);
    if (!endpoint?.pausedAt) await this.release(held.callId);
  }

  /** Takes a page of each backlog in turn, so that a long one holds up no other endpoint's. */
  private async releaseAll(id: string, signal: AbortSignal): Promise<undefined> {
    const positions = new Map<string, number>();
    for (;;) {
      signal.throwIfAborted();
      const set = existing(await this.repository.load(id));
      if (!set.backlogs?.length) return undefined;
      for (const backlog of set.backlogs) {
        const key = `${backlog.endpointId} ${backlog.dueAt}`;
        const next = await this.releasePage(set.latest, backlog.endpointId, positions.get(key));
        if (next !== undefined) positions.set(key, next);
        else
          await this.repository.update(id, (latest) =>
            markReleased(latest, backlog, this.clock.now()),
          );
      }
    }
  }

  /** Oldest first. Resolves with the score to go on from, or with undefined if none was left. */
  private async releasePage(
    owner: Scope,
    endpointId: string,
    minScore = 0,
  ): Promise<number | undefined> {
    const request = { offset: 0, limit: RELEASES_AT_ONCE, minScore, ascending: true };
    const { items } = await this.calls.list.page(heldIndex(owner, endpointId), request);
    const last = items.at(-1);
    if (!last) return undefined;
    const released = await Promise.all(items.map(({ callId }) => this.release(callId)));
    // A released call leaves the index. Quarantined ones stay in it, and have to be stepped over.
    return released.includes(true) ? minScore : Date.parse(last.queuedAt) + 1;
  }

  /** False if it was not held, or is damaged. */
  private async release(callId: string): Promise<boolean> {
    let wasHeld = false;
    try {
      await this.calls.change(callId, (call, now) => {
        wasHeld = call.heldAt !== undefined;
        return release(call, now);
      });
      return wasHeld;
    } catch (error) {
      if (!isDamage(error)) throw error;
      return false;
    }
  }
}
