import type { ProblemKind } from '#libs/contracts';
import {
  merchantScore,
  NO_MERCHANT,
  problemIndex,
  type ProblemProjection,
  stuckMerchantsIndex,
} from '#libs/domain/problems';
import { existing, timestamp } from '#libs/kernel';
import type { PageRequest } from '#libs/ports';
import {
  type Page,
  PART_SEPARATOR,
  type ReadModel,
  type ReadModels,
  storageOf,
} from '#libs/runtime/event-sourcing';
import type {
  GapReason,
  ListedProblem,
  ProblemFilter,
  ProblemSource,
  Tally,
} from './problem-source.js';

const MEMBERS_AT_ONCE = 200;
const OLDEST = { offset: 0, limit: 1, ascending: true };

/** Problems that a service's read model indexes. A read costs nothing for what is sound. */
export class IndexedSource implements ProblemSource {
  private readonly list: ReadModel<object, never>;

  constructor(
    readonly kind: ProblemKind,
    private readonly projection: ProblemProjection<object, never>,
    private readonly readModels: ReadModels,
  ) {
    // An earlier version has no such indexes, and would say that all is well.
    this.list = readModels.foreign({ ...projection, previous: undefined });
  }

  async page(
    { livemode, merchantId }: ProblemFilter,
    request: PageRequest,
  ): Promise<Page<ListedProblem>> {
    const index = problemIndex(this.kind, livemode, merchantId);
    const { items, total } = await this.list.pageOfParts(index, request);
    return { items: items.flatMap(({ id, state }) => this.problemIn(id, state) ?? []), total };
  }

  async tallies(): Promise<Tally[]> {
    const { kind } = this;
    const { total } = await this.list.page(stuckMerchantsIndex(kind), { offset: 0, limit: 0 });
    if (total === 0) return [];
    const owners = (await this.stuckMerchants()).flatMap((merchantId) =>
      [true, false].map((livemode) => ({ merchantId, livemode })),
    );
    const pages = await this.list.pages(
      owners.map(({ merchantId, livemode }) => [problemIndex(kind, livemode, merchantId), OLDEST]),
    );
    return owners.flatMap(({ merchantId, livemode }, at) => {
      const { items, total: count } = existing(pages[at]);
      if (count === 0) return [];
      // The oldest may have been mended since the index was read. The others still count.
      const oldest = items[0] && this.projection.problems.of(items[0]);
      const since = oldest?.since ?? timestamp(this.readModels.ports.clock.now());
      const named = merchantId === NO_MERCHANT ? undefined : merchantId;
      return [{ kind, merchantId: named, livemode, count, since }];
    });
  }

  async find(id: string): Promise<ListedProblem | undefined> {
    const [state] = await this.list.statesOf([id]);
    return state && this.problemIn(id, state);
  }

  async gap(): Promise<GapReason | undefined> {
    return (await this.readModels.isRunning(this.projection)) ? undefined : 'service_down';
  }

  private problemIn(id: string, state: object): ListedProblem | undefined {
    const problem = this.projection.problems.of(state);
    return problem?.kind === this.kind ? { ...problem, id } : undefined;
  }

  /** Each read goes on after the last merchant of the one before, and so skips the rest of its problems. */
  private async stuckMerchants(): Promise<string[]> {
    const { views } = this.readModels.ports;
    const found = new Set<string>();
    for (let minScore = 0; ;) {
      const request = { offset: 0, limit: MEMBERS_AT_ONCE, minScore, ascending: true };
      const index = stuckMerchantsIndex(this.kind);
      const { members } = await views.page(storageOf(this.projection), index, request);
      const ids = members.map((member) => existing(member.split(PART_SEPARATOR)[1]));
      for (const id of ids) found.add(id);
      if (ids.length < MEMBERS_AT_ONCE) return [...found];
      minScore = merchantScore(existing(ids.at(-1))) + 1;
    }
  }
}
