import { Injectable } from '@nestjs/common';
import { PROBLEM_KINDS, type ProblemKind } from '#libs/contracts';
import { hasProblems } from '#libs/domain/problems';
import { existing, MINUTE_MS, timestamp } from '#libs/kernel';
import {
  type Parked,
  PARKED_EVENTS,
  type ParkingEvent,
  type ReadModel,
  ReadModels,
  UNHANDLED_INDEX,
} from '#libs/runtime/event-sourcing';
import { OverdueLanes } from '../../backlog/overdue-lanes.js';
import { IndexedSource } from './indexed-source.js';
import { LoadedSource } from './loaded-source.js';
import type { ListedProblem, ProblemSource } from './problem-source.js';

/** Those beyond it show once the first have been dealt with. */
const MOST_LOADED = { offset: 0, limit: 5000 };
/** As for the alert ItpayJobBacklog. */
const OVERDUE_AFTER_MS = 5 * MINUTE_MS;

/** One source for each kind of problem. */
@Injectable()
export class ProblemSources {
  private readonly sources: ProblemSource[];
  private readonly parked: ReadModel<Parked, ParkingEvent>;

  constructor(
    private readonly readModels: ReadModels,
    private readonly lanes: OverdueLanes,
  ) {
    this.parked = readModels.own(PARKED_EVENTS);
    this.sources = [
      new LoadedSource('quarantined_stream', () => this.quarantinedStreams()),
      new LoadedSource('parked_event', () => this.parkedEvents()),
      new LoadedSource('overdue_jobs', () => this.overdueLanes()),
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
    const { items } = await this.readModels.quarantines.page(MOST_LOADED);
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

  private async parkedEvents(): Promise<ListedProblem[]> {
    const { items } = await this.parked.page(UNHANDLED_INDEX, MOST_LOADED);
    return items.map((parked) => ({
      kind: 'parked_event',
      id: parked.id,
      merchantId: parked.merchantId,
      objectId: parked.eventStream,
      subject: `${parked.eventType} → ${parked.consumer}`,
      reason: parked.reason,
      since: parked.parkedAt,
      isRetrying: parked.status === 'retrying',
    }));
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
