import { Injectable } from '@nestjs/common';
import type { ProblemKind } from '#libs/contracts';
import { ifUnavailable } from '#libs/kernel';
import type { PageRequest } from '#libs/ports';
import type { Page } from '#libs/runtime/event-sourcing';
import { Metrics } from '#libs/runtime/telemetry';
import type { GapReason, ListedProblem, ProblemSource, Tally } from './sources/problem-source.js';
import { ProblemSources } from './sources/problem-sources.js';

const UNAVAILABLE: GapReason = 'read_model_unavailable';
const COUNT_ONLY = { offset: 0, limit: 0 };

/** A kind of which there may be more problems than are shown. */
export interface Gap {
  kind: ProblemKind;
  reason: GapReason;
}

export interface ProblemSearch {
  kind?: ProblemKind;
  merchantId?: string;
  livemode?: boolean;
}

/** What is stuck, across merchants and services. A source that cannot tell is named, not left out. */
@Injectable()
export class Problems {
  constructor(
    metrics: Metrics,
    private readonly sources: ProblemSources,
  ) {
    const gauge = metrics.gauge(
      'problems',
      "What is stuck in live mode, as the operator's console lists it",
      ['kind'],
    );
    for (const source of sources.all) {
      const count = async (): Promise<number> =>
        (await source.page({ livemode: true }, COUNT_ONLY)).total;
      gauge.add({ kind: source.kind }, count);
    }
  }

  /** Live before test, then the most pressing kind, then the newest. */
  async page(
    { kind, merchantId, livemode }: ProblemSearch,
    { offset, limit }: PageRequest,
  ): Promise<Page<ListedProblem> & { gaps: Gap[] }> {
    const modes = livemode === undefined ? [true, false] : [livemode];
    const sources = kind ? [this.sources.of(kind)] : this.sources.all;
    const { found, gaps } = await ask(sources, (source) =>
      Promise.all(
        modes.map(async (mode) => {
          const filter = { livemode: mode, merchantId };
          return { source, filter, count: (await source.page(filter, COUNT_ONLY)).total };
        }),
      ),
    );
    found.sort((a, b) => Number(b.filter.livemode) - Number(a.filter.livemode));
    const pages: Promise<Page<ListedProblem>>[] = [];
    let total = 0;
    for (const { source, filter, count } of found) {
      const from = Math.max(0, offset - total);
      const to = Math.min(count, offset + limit - total);
      if (from < to) pages.push(source.page(filter, { offset: from, limit: to - from }));
      total += count;
    }
    return { items: (await Promise.all(pages)).flatMap(({ items }) => items), total, gaps };
  }

  async tallies(): Promise<{ tallies: Tally[]; gaps: Gap[] }> {
    const { found, gaps } = await ask(this.sources.all, (source) => source.tallies());
    return { tallies: found, gaps };
  }
}

async function ask<Item>(
  sources: ProblemSource[],
  read: (source: ProblemSource) => Promise<Item[]>,
): Promise<{ found: Item[]; gaps: Gap[] }> {
  const answers = await Promise.all(
    sources.map(async (source) => {
      const [items, gap] = await Promise.all([
        read(source).catch(ifUnavailable(undefined)),
        source.gap().catch(ifUnavailable(UNAVAILABLE)),
      ]);
      const reason = gap ?? (items ? undefined : UNAVAILABLE);
      return { items: items ?? [], gaps: reason ? [{ kind: source.kind, reason }] : [] };
    }),
  );
  return {
    found: answers.flatMap(({ items }) => items),
    gaps: answers.flatMap(({ gaps }) => gaps),
  };
}
