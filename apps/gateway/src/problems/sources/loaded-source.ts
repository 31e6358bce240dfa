import type { ProblemKind } from '#libs/contracts';
import { existing } from '#libs/kernel';
import type { PageRequest } from '#libs/ports';
import type { Page } from '#libs/runtime/event-sourcing';
import { pageOf } from '#libs/runtime/http';
import type {
  GapReason,
  ListedProblem,
  ProblemFilter,
  ProblemSource,
  Tally,
} from './problem-source.js';

/** For problems that no read model indexes by merchant. They are read whole. */
export class LoadedSource implements ProblemSource {
  constructor(
    readonly kind: ProblemKind,
    private readonly load: () => Promise<ListedProblem[]>,
    readonly gap: () => Promise<GapReason | undefined>,
  ) {}

  async page(
    { livemode, merchantId }: ProblemFilter,
    request: PageRequest,
  ): Promise<Page<ListedProblem>> {
    const all = livemode ? await this.newestFirst() : [];
    if (request.ascending) all.reverse();
    return pageOf(
      all.filter((problem) => merchantId === undefined || problem.merchantId === merchantId),
      request,
    );
  }

  async tallies(): Promise<Tally[]> {
    const byMerchant = Map.groupBy(await this.newestFirst(), ({ merchantId }) => merchantId);
    return [...byMerchant].map(([merchantId, problems]) => ({
      kind: this.kind,
      merchantId,
      livemode: true,
      count: problems.length,
      since: existing(problems.at(-1)).since,
    }));
  }

  async find(id: string): Promise<ListedProblem | undefined> {
    return (await this.load()).find((problem) => problem.id === id);
  }

  private async newestFirst(): Promise<ListedProblem[]> {
    return (await this.load()).sort((a, b) => Date.parse(b.since) - Date.parse(a.since));
  }
}
