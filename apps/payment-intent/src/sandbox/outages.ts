import { Injectable } from '@nestjs/common';
import { type EventIn, lastEventOf } from '#libs/contracts';
import { Clock, deadline, type Scope, scopeKey } from '#libs/kernel';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';

/** The outages that merchants simulate, each in their own test mode. */
@Injectable()
export class Outages {
  private readonly outages: Repository<EventIn<'outage'>, EventIn<'outage'>>;

  constructor(
    journal: Journal,
    private readonly clock: Clock,
  ) {
    this.outages = journal.repository(lastEventOf('outage'));
  }

  async isDown(owner: Scope, channel: string): Promise<boolean> {
    const last = await this.outages.load(`${scopeKey(owner)}.${channel}`);
    return last !== undefined && this.clock.now() < Date.parse(last.endsAt);
  }

  /** Resolves with when the outage ends. Zero seconds ends one that is running. */
  async schedule(owner: Scope, channel: string, seconds: number): Promise<string> {
    // `deadline` rounds up, which would keep an ended outage going for a moment.
    const endsAt = deadline(this.clock.now(), seconds === 0 ? -1 : seconds);
    await this.outages.execute(`${scopeKey(owner)}.${channel}`, () => [
      { type: 'SandboxOutageScheduled', endsAt },
    ]);
    return endsAt;
  }
}
