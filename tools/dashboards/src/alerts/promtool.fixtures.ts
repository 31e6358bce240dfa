import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';

/** Values in promtool's notation, a minute apart, by selector. Null takes a healthy series away. */
export type Series = Record<string, string | null>;

export const SERVICES = [
  'gateway',
  'manifest',
  'payment-intent',
  'delivery',
  'crypto-worker',
  'webhook-dispatcher',
  'reconciliation',
];

export const steady = (value: number) => `${value}+0x180`;
export const perMinute = (step: number) => `0+${step}x180`;
export const replica = (service: string) =>
  `itpay_build_info{component="${service}",instance="${service}-1"}`;

/** A cluster in which nothing is wrong and nothing is sold. Each case says how it differs. */
export const HEALTHY: Series = {
  ...Object.fromEntries(SERVICES.map((service) => [replica(service), steady(1)])),
  'itpay_relay_lag_seconds{}': steady(0),
  'itpay_consumer_lag_seconds{consumer="delivery"}': steady(0),
  'itpay_projection_lag_seconds{projection="deliveries"}': steady(0),
  'itpay_delivery_oldest_waiting_seconds{status="pending"}': steady(0),
  'itpay_parked_events{}': steady(0),
};

export interface PromtoolTest {
  series: Series;
  minute: number;
  expr: string;
  /** Values by label set. */
  expected: Record<string, number>;
  ruleFiles?: string[];
}

/** Runs `promtool test rules`, and gives its complaint, or nothing if the test passed. */
export function promtoolTest(test: PromtoolTest): string | undefined {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-promtool-'));
  try {
    const file = join(folder, 'test.yaml');
    writeFileSync(file, testFile(test));
    const run = spawnSync('promtool', ['test', 'rules', file], { encoding: 'utf8' });
    return run.status === 0 ? undefined : `${run.stdout}${run.stderr}${run.error ?? ''}`;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function testFile({ series, minute, expr, expected, ruleFiles = [] }: PromtoolTest): string {
  const input = Object.entries(series)
    .filter(([, values]) => values !== null)
    .map(([selector, values]) => ({ series: inNamespace(selector), values }));
  const samples = Object.entries(expected).map(([labels, value]) => ({ labels, value }));
  return stringify({
    rule_files: ruleFiles,
    evaluation_interval: '1m',
    tests: [
      {
        interval: '1m',
        input_series: input,
        promql_expr_test: [{ expr, eval_time: `${minute}m`, exp_samples: samples }],
      },
    ],
  });
}

function inNamespace(selector: string): string {
  return selector.includes('namespace=') ? selector : selector.replace('{', '{namespace="shop",');
}
