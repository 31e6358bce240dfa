import { Injectable } from '@nestjs/common';
import { MerchantDirectory } from '#libs/domain/directory';
import { existing, Unavailable } from '#libs/kernel';
import type {
  ProblemCountView,
  ProblemSummaryView,
  ProblemView,
  RepairView,
  StuckMerchantView,
} from './problem.dto.js';
import type { Gap } from './problems.js';
import { remediesFor } from './remedies.js';
import type { RepairResult } from './repair-requests.js';
import type { ListedProblem, Tally } from './sources/problem-source.js';

@Injectable()
export class ProblemPresenter {
  constructor(private readonly merchants: MerchantDirectory) {}

  async present(problem: ListedProblem): Promise<ProblemView> {
    const { id, kind, merchantId, reason, since } = problem;
    return {
      id,
      kind,
      merchant_id: merchantId ?? null,
      merchant_name: await this.nameOf(merchantId),
      livemode: problem.livemode ?? null,
      object_id: problem.objectId,
      subject: problem.subject ?? null,
      reason,
      since,
      status: problem.isRetrying ? 'retrying' : 'stuck',
      remedies: remediesFor(kind),
    };
  }

  async presentSummary(tallies: Tally[], gaps: Gap[]): Promise<ProblemSummaryView> {
    const byMerchant = [...Map.groupBy(tallies, ({ merchantId }) => merchantId)];
    const merchants = await Promise.all(byMerchant.map((own) => this.presentMerchant(...own)));
    merchants.sort((a, b) => b.live - a.live || b.total - a.total);
    return { total: sum(tallies), counts: countsOf(tallies), merchants, unavailable: gaps };
  }

  private async presentMerchant(
    id: string | undefined,
    tallies: Tally[],
  ): Promise<StuckMerchantView> {
    return {
      merchant_id: id ?? null,
      merchant_name: await this.nameOf(id),
      total: sum(tallies),
      live: sum(tallies.filter(({ livemode }) => livemode)),
      counts: countsOf(tallies),
      since: existing(tallies.map(({ since }) => since).sort()[0]),
    };
  }

  /** The merchant's own stream may be the problem, or a damaged event may name one that never was. */
  private async nameOf(id: string | undefined): Promise<string | null> {
    try {
      return id === undefined ? null : await this.merchants.nameOf(id);
    } catch (error) {
      if (error instanceof Unavailable) throw error;
      return null;
    }
  }
}

export function presentRepair({ repair, remaining }: RepairResult): RepairView {
  const refusals = repair?.outcome?.refusals ?? [];
  return {
    status: repair && !repair.outcome ? 'queued' : 'done',
    accepted: (repair?.problemIds.length ?? 0) - refusals.length,
    refused: refusals.map(({ problemId: id, code, message }) => ({ id, code, message })),
    remaining,
  };
}

function sum(tallies: Tally[]): number {
  return tallies.reduce((total, { count }) => total + count, 0);
}

function countsOf(tallies: Tally[]): ProblemCountView[] {
  return [...Map.groupBy(tallies, ({ kind }) => kind)].map(([kind, ofKind]) => ({
    kind,
    count: sum(ofKind),
    remedies: remediesFor(kind),
  }));
}
