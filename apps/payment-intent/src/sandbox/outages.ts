import { Injectable } from '@nestjs/common';
import type { EventIn } from '#libs/contracts';
import { Clock, deadline, type Scope, scopeKey } from '#libs/kernel';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';

/** The outages that merchants rehearse, each in their own test mode. */
@Injectable()
export class Outages {
  private readonly ends: Repository<string, EventIn<'outage'>>;

  constructor(
    journal: Journal,
    private readonly clock: Clock,
  ) {
    this.ends = journal.repository({
      category: 'outage',
      evolve: (_: string | undefined, { endsAt }: EventIn<'outage'>) => endsAt,
    });
  }

  async isDown(owner: Scope, channel: string): Promise<boolean> {
    const endsAt = await this.ends.load(`${scopeKey(owner)}.${channel}`);
    return endsAt !== undefined && this.clock.now() < Date.parse(endsAt);
  }

  /** Resolves with when the outage ends. Zero seconds ends one that is running. */
  async rehearse(owner: Scope, channel: string, seconds: number): Promise<string> {
    // `deadline` rounds up, which would keep an ended outage going for a moment.
    const endsAt = deadline(this.clock.now(), seconds === 0 ? -1 : seconds);
    await this.ends.execute(`${scopeKey(owner)}.${channel}`, () => [
      { type: 'SandboxOutageScheduled', endsAt },
    ]);
    return endsAt;
  }
}
