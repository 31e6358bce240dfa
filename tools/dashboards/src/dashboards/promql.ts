export const MODE = 'mode=~"$mode"';

/** A metric in the chosen namespace. */
export function series(name: string, ...matchers: string[]): string {
  return `${name}{${['namespace=~"$namespace"', ...matchers].join(', ')}}`;
}

export function perSecond(selector: string, by?: string): string {
  return `sum${by ? ` by (${by}) ` : ''}(rate(${selector}[$__rate_interval]))`;
}

export function perMinute(selector: string, by?: string): string {
  return `60 * ${perSecond(selector, by)}`;
}

export function total(selector: string, window: string): string {
  return `sum(increase(${selector}[${window}]))`;
}

/** For gauges of shared state, which every replica reports. */
export function highest(selector: string, by?: string): string {
  return `max${by ? ` by (${by}) ` : ''}(${selector})`;
}

export function quantile(share: number, buckets: string, by?: string): string {
  return `histogram_quantile(${share}, ${perSecond(buckets, by ? `le, ${by}` : 'le')})`;
}

/** The median and the tail of a histogram, by their legends. */
export function percentiles(buckets: string): Record<string, string> {
  return {
    p50: quantile(0.5, buckets),
    p95: quantile(0.95, buckets),
    p99: quantile(0.99, buckets),
  };
}
