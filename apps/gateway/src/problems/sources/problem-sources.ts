import { Injectable } from '@nestjs/common';
import { PROBLEM_KINDS, type ProblemKind } from '#libs/contracts';
import { hasProblems } from '#libs/domain/problems';
import { existing, MINUTE_MS, timestamp } from '#libs/kernel';
import { type AnyProjection, ReadModels } from '#libs/runtime/event-sourcing';
import { OverdueLanes } from '../../backlog/overdue-lanes.js';
import { IndexedSource } from './indexed-source.js';
import { LoadedSource } from './loaded-source.js';
import type { GapReason, ListedProblem, ProblemSource } from './problem-source.js';

export const MAX_QUARANTINED_SHOWN = 5000;
/** As for the alert ItpayJobBacklog. */
const OVERDUE_AFTER_MS = 5 * MINUTE_MS;

/** One source for each kind of problem. */
@Injectable()
export class ProblemSources {
  private readonly sources: ProblemSource[];

  constructor(
    private readonly readModels: ReadModels,
    private readonly lanes: OverdueLanes,
  ) {
    const queues = readModels.all.filter(({ timer }) => timer);
    this.sources = [
      new LoadedSource(
        'quarantined_stream',
        () => this.quarantinedStreams(),
        () => this.quarantineGap(),
      ),
      new LoadedSource(
        'overdue_jobs',
        () => this.overdueLanes(),
        () => this.gapIn(queues),
      ),
      ...readModels.all
        .filter(hasProblems)
        .flatMap((projection) =>
          projection.problems.kinds.map((kind) => new IndexedSource(kind, projection, readModels)),
        ),
    ];
  }

  /** The most pressing first. */
  get all(): ProblemSource[] {
    return PROBLEM_KINDS.map((kind) => this.of(kind));
  }

  of(kind: ProblemKind): ProblemSource {
    return existing(this.sources.find((source) => source.kind === kind));
  }

  /** Once each, although several read models may have set the same stream aside. */
  private async quarantinedStreams(): Promise<ListedProblem[]> {
    const { items } = await this.readModels.quarantines.page({
      offset: 0,
      limit: MAX_QUARANTINED_SHOWN,
    });
    return [...Map.groupBy(items, ({ stream }) => stream)].map(([stream, found]) => ({
      kind: 'quarantined_stream',
      id: stream,
      merchantId: found.find(({ merchantId }) => merchantId)?.merchantId,
      objectId: stream,
      subject: found.map(({ projection }) => projection).join(', '),
      reason: existing(found[0]).reason,
      since: existing(found[0]).at,
    }));
  }

  private async quarantineGap(): Promise<GapReason | undefined> {
    const { total } = await this.readModels.quarantines.page({ offset: 0, limit: 0 });
    return total > MAX_QUARANTINED_SHOWN ? 'too_many' : this.gapIn(this.readModels.all);
  }

  /** A read model finds bad streams and sets timers only as it folds. */
  private async gapIn(projections: AnyProjection[]): Promise<GapReason | undefined> {
    const running = await Promise.all(projections.map((one) => this.readModels.isRunning(one)));
    if (running.includes(false)) return 'service_down';
    await Promise.all(projections.map((one) => this.readModels.assertBuilt(one)));
    return undefined;
  }

  private async overdueLanes(): Promise<ListedProblem[]> {
    const lanes = await this.lanes.lateBy(OVERDUE_AFTER_MS);
    return lanes.map(({ queue, lane, merchantId, dueAt }) => ({
      kind: 'overdue_jobs',
      id: `${queue}:${lane}`,
      merchantId,
      objectId: lane,
      subject: queue,
      reason: 'Its jobs start over 5 minutes late.',
      since: timestamp(dueAt),
    }));
  }
}
