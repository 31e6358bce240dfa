import { Injectable } from '@nestjs/common';
import type { ProblemKind, Remedy, Repair } from '#libs/contracts';
import { MerchantDirectory } from '#libs/domain/directory';
import { Repairs } from '#libs/domain/problems';
import {
  Clock,
  derivedId,
  existing,
  newId,
  pause,
  Refusal,
  SECOND_MS,
  timestamp,
} from '#libs/kernel';
import { HandOverMail } from './hand-over-mail.js';
import { OwnRemedies } from './own-remedies.js';
import { remediesFor } from './remedies.js';
import type { ListedProblem } from './sources/problem-source.js';
import { ProblemSources } from './sources/problem-sources.js';

export const MAX_PROBLEMS_PER_REPAIR = 1000;
/** How long a request waits for the owning service, before it leaves the repair to the bus. */
const MAX_WAIT_MS = 10 * SECOND_MS;

export interface RepairOrder {
  kind: ProblemKind;
  remedy: Remedy;
  id?: string;
  merchantId?: string;
  livemode?: boolean;
}

export interface RepairResult {
  /** Undefined if nothing called for one. */
  repair?: Repair;
  /** The merchant's problems that did not fit into this repair. */
  remaining: number;
}

@Injectable()
export class RepairRequests {
  constructor(
    private readonly sources: ProblemSources,
    private readonly repairs: Repairs,
    private readonly own: OwnRemedies,
    private readonly handOverMail: HandOverMail,
    private readonly merchants: MerchantDirectory,
    private readonly clock: Clock,
  ) {}

  async request(order: RepairOrder): Promise<RepairResult> {
    const { kind, remedy } = order;
    assertHasRemedy(order);
    const { found, remaining } = await this.select(order);
    const problems = found.filter(({ isRetrying }) => remedy !== 'retry' || !isRetrying);
    if (problems.length === 0) return { remaining };
    const repair: Repair = {
      repairId: remedy === 'hand_over' ? await this.handOverIdFor(problems) : newId('rep'),
      merchantId: existing(problems[0]).merchantId,
      kind,
      remedy,
      problemIds: problems.map(({ id }) => id),
      requestedAt: timestamp(this.clock.now()),
    };
    const mail = remedy === 'hand_over' ? await this.handOverMail.request(problems) : [];
    await this.repairs.repository.execute(repair.repairId, (known) =>
      known ? [] : [{ type: 'RepairRequested', ...repair }, ...mail],
    );
    await this.own.carryOut(repair);
    return { repair: await this.waitFor(repair.repairId), remaining };
  }

  /** The same for a repeat that comes before the owning service has acted, so that one mail is sent. */
  private async handOverIdFor(problems: ListedProblem[]): Promise<string> {
    const { kind, id } = existing(problems[0]);
    const repairId = derivedId('rep', {
      kind,
      problems: problems.map((one) => [one.id, one.since]),
    });
    const isOver = (await this.repairs.repository.load(repairId))?.outcome !== undefined;
    const hasReturned = isOver && (await this.sources.of(kind).find(id)) !== undefined;
    return hasReturned ? newId('rep') : repairId;
  }

  /** The oldest first, so that webhooks are sent again in about their order. */
  private async select({
    kind,
    id,
    merchantId,
    livemode,
  }: RepairOrder): Promise<{ found: ListedProblem[]; remaining: number }> {
    const source = this.sources.of(kind);
    if ((id === undefined) === (merchantId === undefined)) {
      throw new Refusal('invalid_request', 'Give either id or merchant_id.', { field: 'id' });
    }
    if (id !== undefined) {
      const problem = await source.find(id);
      return { found: problem ? [problem] : [], remaining: 0 };
    }
    const found: ListedProblem[] = [];
    let total = 0;
    for (const mode of livemode === undefined ? [true, false] : [livemode]) {
      const request = { offset: 0, limit: MAX_PROBLEMS_PER_REPAIR - found.length, ascending: true };
      const page = await source.page({ livemode: mode, merchantId }, request);
      found.push(...page.items);
      total += page.total;
    }
    // Only now, since the merchant's own stream may be what is quarantined.
    if (total === 0) await this.merchants.scopeFor(existing(merchantId));
    return { found, remaining: total - found.length };
  }

  private async waitFor(id: string): Promise<Repair> {
    const signal = AbortSignal.timeout(MAX_WAIT_MS);
    for (let waitMs = 5; ; waitMs = Math.min(2 * waitMs, 200)) {
      const repair = existing(await this.repairs.repository.load(id));
      if (repair.outcome || signal.aborted) return repair;
      await pause(waitMs);
    }
  }
}

function assertHasRemedy({ kind, remedy }: RepairOrder): void {
  const remedies = remediesFor(kind);
  if (remedies.includes(remedy)) return;
  const message =
    remedies.length === 0
      ? `${kind} has no remedy here. It ends when its jobs catch up.`
      : `remedy must be one of ${remedies.join(', ')} for ${kind}.`;
  throw new Refusal('invalid_request', message, { field: 'remedy' });
}
