import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { SECOND_MS, withTimeout } from '#libs/kernel';

const PREFIX = 'itpay_';
const SECONDS = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];
/** Well within a scrape's time limit, so that one hanging server does not hide the other metrics. */
const READ_WITHIN_MS = 4 * SECOND_MS;

export const MODES = ['live', 'test'];

type Labels<Label extends string> = Partial<Record<Label, string>>;

/** Each label with the values that it starts with. A series has to start at zero for its first rise to count. */
export type LabelValues<Label extends string> = Record<Label, readonly string[]>;

/** Resolves undefined if there is nothing to say. */
export type Reading = () => Promise<number | undefined> | number | undefined;

export interface ReadGauge<Label extends string> {
  add(labels: Labels<Label>, read: Reading): void;
}

export function modeOf({ livemode }: { livemode: boolean }): string {
  return livemode ? 'live' : 'test';
}

function combinations<Label extends string>(values: LabelValues<Label>): Labels<Label>[] {
  return Object.entries<readonly string[]>(values).reduce<Labels<Label>[]>(
    (sets, [label, own]) => sets.flatMap((set) => own.map((value) => ({ ...set, [label]: value }))),
    [{}],
  );
}

/** One process's metrics. A label's values come from a short list: never an id or a user's text. */
export class Metrics {
  readonly registry = new Registry();

  describeProcess(component: string, version: string): void {
    this.registry.setDefaultLabels({ component });
    // At the default of 10 ms, watching the event loop is most of what an idle process does.
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 50 });
    this.gauge('build_info', 'Always 1', ['version']).add({ version }, () => 1);
  }

  counter<Label extends string>(
    name: string,
    help: string,
    values: LabelValues<Label>,
  ): Counter<Label> {
    const counter = new Counter(this.describe(name, help, Object.keys(values) as Label[]));
    for (const labels of combinations(values)) counter.inc(labels, 0);
    return counter;
  }

  histogram<Label extends string>(
    name: string,
    help: string,
    values: LabelValues<Label>,
    buckets = SECONDS,
  ): Histogram<Label> {
    const histogram = new Histogram({
      ...this.describe(name, help, Object.keys(values) as Label[]),
      buckets,
    });
    for (const labels of combinations(values)) histogram.zero(labels);
    return histogram;
  }

  /** Read at each scrape. A series that cannot be read is left out, since zero would look healthy. */
  gauge<Label extends string>(
    name: string,
    help: string,
    labelNames: Label[] = [],
  ): ReadGauge<Label> {
    const series: { labels: Labels<Label>; read: Reading }[] = [];
    const gauge: Gauge<Label> = new Gauge({
      ...this.describe(name, help, labelNames),
      async collect(): Promise<void> {
        const values = await Promise.all(series.map(({ read }) => tryRead(read)));
        gauge.reset();
        for (const [at, { labels }] of series.entries()) {
          const value = values[at];
          if (value === undefined) gauge.remove(labels);
          else gauge.set(labels, value);
        }
      },
    });
    return { add: (labels, read) => void series.push({ labels, read }) };
  }

  private describe<Label extends string>(
    name: string,
    help: string,
    labelNames: Label[],
  ): { name: string; help: string; labelNames: Label[]; registers: Registry[] } {
    return { name: PREFIX + name, help, labelNames, registers: [this.registry] };
  }
}

async function tryRead(read: Reading): Promise<number | undefined> {
  try {
    return await withTimeout(Promise.resolve(read()), READ_WITHIN_MS, () => new Error('Too slow'));
  } catch {
    return undefined;
  }
}
