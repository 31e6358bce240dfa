import { Injectable } from '@nestjs/common';
import {
  type ProblemKind,
  type Repair,
  REPAIR_FOLD,
  type RepairEvent,
  type RepairRefusal,
} from '#libs/contracts';
import { Clock, existing, Refusal } from '#libs/kernel';
import { isDamage, Journal, type Repository } from '#libs/runtime/event-sourcing';
import { finish } from './repair.decider.js';

const PROBLEMS_AT_ONCE = 16;

/** Each is safe to repeat, does nothing to what is no longer stuck, and may throw a `Refusal`. */
export interface Remedies {
  /** May return a promise, which is awaited. */
  retry(problemId: string, repairId: string): unknown;
  dismiss(problemId: string, repairId: string): Promise<unknown>;
}

/** A repair is an event, so that it reaches the service that owns the problem even after an outage. */
@Injectable()
export class Repairs {
  readonly repository: Repository<Repair, RepairEvent>;

  constructor(
    journal: Journal,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(REPAIR_FOLD);
  }

  /** For a consumer of `RepairRequested`. A repair of another kind is another service's. */
  async carryOut(
    { repairId, kind, remedy, problemIds }: Repair,
    byKind: Partial<Record<ProblemKind, Remedies>>,
  ): Promise<void> {
    const remedies = byKind[kind as ProblemKind];
    if (!remedies || existing(await this.repository.load(repairId)).outcome) return;
    const apply = (id: string): unknown =>
      remedy === 'retry' ? remedies.retry(id, repairId) : remedies.dismiss(id, repairId);
    const refusals: RepairRefusal[] = [];
    for (let at = 0; at < problemIds.length; at += PROBLEMS_AT_ONCE) {
      const batch = problemIds.slice(at, at + PROBLEMS_AT_ONCE);
      refusals.push(...(await Promise.all(batch.map((id) => refusalOf(id, apply)))).flat());
    }
    await this.repository.update(repairId, (repair) => finish(repair, refusals, this.clock.now()));
  }
}

/** One problem that cannot be mended must not hold back the others. */
async function refusalOf(
  problemId: string,
  apply: (id: string) => unknown,
): Promise<RepairRefusal[]> {
  try {
    await apply(problemId);
    return [];
  } catch (error) {
    if (error instanceof Refusal) return [{ problemId, code: error.code, message: error.message }];
    if (!isDamage(error)) throw error;
    const message = 'Its stream cannot be read. Release that from quarantine first.';
    return [{ problemId, code: 'invalid_state', message }];
  }
}
