import type { DashboardLayout } from './layout.js';
import { budget, GATEWAY_ONLY, type Objective, OBJECTIVES, SHORT_ROUTES } from './objectives.js';
import { badBelow, badFrom, graph, type Panel, stat } from './panels.js';
import { highest, MODE, percentiles, perMinute, perSecond, quantile, series } from './promql.js';
import {
  LAG_THRESHOLDS,
  oldestPending,
  parkedEvents,
  quarantinedStreams,
  webhookBacklog,
} from './shared-panels.js';

const FAST_BURN = 14.4;
const SLOW_BURN = 3;

function lastHour(objective: Objective): Panel {
  const { name, measures, target } = objective;
  // With a large budget, the fast burn rate would put red at an unreachably low share.
  const red = Math.max(0.5, Number((1 - FAST_BURN * budget(objective)).toFixed(6)));
  return stat({
    title: `${name}, last hour`,
    description: `The share of ${measures}. The objective is ${(target * 100).toFixed(1)}%.`,
    unit: 'percentunit',
    decimals: 2,
    thresholds: badBelow(target, red),
    expr: `1 - ${objective.missed('1h')}`,
  });
}

function budgetLeft(objective: Objective): Panel {
  return stat({
    title: `${objective.name}: budget left`,
    description: 'The share of the 7-day error budget that remains.',
    unit: 'percentunit',
    decimals: 0,
    thresholds: badBelow(0.25, 0),
    expr: `1 - ${objective.missed('7d')} / ${budget(objective)}`,
  });
}

const lags = ['relay', 'consumer', 'projection'].map((part) => series(`itpay_${part}_lag_seconds`));
const requestDurations = 'itpay_http_request_duration_seconds_bucket';

const tiles = [
  oldestPending(),
  stat({
    title: 'Event lag',
    description:
      'The age of the oldest event that the relay, a consumer or a projection has not processed.',
    unit: 's',
    thresholds: LAG_THRESHOLDS,
    // `or` drops series with equal labels. That is safe here, as the three metrics' labels differ.
    expr: highest(lags.join(' or ')),
  }),
  stat({
    title: 'Dependencies down',
    description:
      'How many dependencies (event store, bus, read models, goods) at least one process cannot reach.',
    unit: 'short',
    thresholds: badFrom(0.5, 1),
    expr: `sum(1 - min by (dependency) (${series('itpay_dependency_up')}))`,
  }),
  stat({
    title: 'Services missing',
    description: 'Services that reported in the last day but have no reporting replica now.',
    unit: 'short',
    thresholds: badFrom(0.5, 1),
    expr:
      `count(group by (namespace, component) (last_over_time(${series('itpay_build_info')}[1d])))` +
      ` - count(group by (namespace, component) (${series('itpay_build_info')}))`,
  }),
];

const sales = [
  graph({
    title: 'From payment to goods',
    description:
      'Each step of a sale. If payments continue while deliveries stop, buyers are not getting their goods.',
    unit: 'opm',
    queries: {
      paid: perMinute(series('itpay_payments_total', MODE, 'outcome="succeeded"')),
      'delivery {{outcome}}': perMinute(
        series('itpay_deliveries_total', MODE, 'outcome=~"created|ready|delivered|failed"'),
        'outcome',
      ),
    },
  }),
  graph({
    title: 'Budget burn rate',
    description: `How fast each error budget was spent in the preceding hour. At 1 it lasts exactly 7 days. ${SLOW_BURN} for a day warns, and ${FAST_BURN} for an hour pages.`,
    unit: 'suffix:×',
    thresholds: badFrom(SLOW_BURN, FAST_BURN),
    queries: Object.fromEntries(
      OBJECTIVES.map((each) => [each.name, `${each.missed('1h')} / ${budget(each)}`]),
    ),
  }),
];

const api = [
  graph({
    title: 'Requests by status',
    description: 'Requests as clients see them. A request is "aborted" if it ended with no answer.',
    unit: 'reqps',
    queries: {
      '{{status}}': perSecond(series('itpay_http_requests_total', GATEWAY_ONLY), 'status'),
    },
  }),
  graph({
    title: 'Request duration',
    description: 'Not counting downloads, uploads, the event feed and reconciliation.',
    unit: 's',
    thresholds: badFrom(2.5),
    queries: percentiles(series(requestDurations, GATEWAY_ONLY, SHORT_ROUTES)),
  }),
  graph({
    title: 'Slowest routes',
    description:
      'The 95th percentile of the five slowest routes, not counting downloads, uploads, the event feed and reconciliation.',
    unit: 's',
    thresholds: badFrom(2.5),
    queries: {
      '{{method}} {{route}}': `topk(5, ${quantile(0.95, series(requestDurations, GATEWAY_ONLY, SHORT_ROUTES), 'method, route')})`,
    },
  }),
];

const payments = [
  graph({
    title: 'Payments',
    description:
      'Payments by outcome. Expiry is normal: it means that a buyer never scanned the code.',
    unit: 'opm',
    queries: { '{{outcome}}': perMinute(series('itpay_payments_total', MODE), 'outcome') },
  }),
  graph({
    title: 'Channel calls',
    description:
      '"unknown" means no usable answer from the wallet. "refused" usually means a problem with one merchant\'s account.',
    unit: 'opm',
    queries: {
      '{{channel}} {{outcome}}': perMinute(
        series('itpay_channel_calls_total', MODE),
        'channel, outcome',
      ),
    },
  }),
  graph({
    title: 'Channel call duration',
    description: 'The 95th percentile. By default a call times out after 5 seconds.',
    unit: 's',
    thresholds: badFrom(2.5, 5),
    queries: {
      '{{channel}}': quantile(
        0.95,
        series('itpay_channel_call_duration_seconds_bucket'),
        'channel',
      ),
    },
  }),
  graph({
    title: 'Bill discrepancies',
    description:
      "Rows in which a channel's bill and the gateway differ, found in the preceding 24 hours.",
    unit: 'short',
    queries: {
      '{{kind}}': `sum by (kind) (increase(${series('itpay_ledger_discrepancies_total', MODE)}[1d]))`,
    },
  }),
];

const access = [
  graph({
    title: 'Failed sign-ins',
    description:
      "Members' refused attempts, wrong operator tokens and failed single sign-ons. A burst is someone guessing, or a provider that is down.",
    unit: 'opm',
    queries: {
      'member {{reason}}': perMinute(series('itpay_member_sign_in_failures_total'), 'reason'),
      'operator token': perMinute(series('itpay_wrong_operator_tokens_total')),
      'single sign-on {{outcome}}': perMinute(
        series('itpay_oidc_sign_ins_total', 'outcome!="signed_in"'),
        'outcome',
      ),
    },
  }),
  graph({
    title: "Refused by the operator's terms",
    description:
      'Requests refused because a merchant is suspended or closed, and uploads over a storage quota. No error budget counts them.',
    unit: 'opm',
    queries: {
      suspended: perMinute(series('itpay_suspension_refusals_total')),
      'over quota': perMinute(series('itpay_storage_quota_refusals_total')),
    },
  }),
  graph({
    title: 'Problems',
    description: "What is stuck in live mode. The operator's console says whose it is.",
    unit: 'short',
    queries: { '{{kind}}': highest(series('itpay_problems'), 'kind') },
  }),
];

const processes = [
  graph({
    title: 'Replicas',
    description: 'The processes that report, by service and version.',
    unit: 'short',
    queries: {
      '{{component}} {{version}}': `count by (component, version) (${series('itpay_build_info')})`,
    },
  }),
  graph({
    title: 'CPU',
    description: "Each service's busiest replica, as a share of one core.",
    unit: 'percentunit',
    thresholds: badFrom(0.8),
    queries: {
      '{{component}}': maxByService(
        `rate(${series('process_cpu_seconds_total')}[$__rate_interval])`,
      ),
    },
  }),
  graph({
    title: 'Memory',
    description: "The resident memory of each service's largest replica.",
    unit: 'bytes',
    queries: { '{{component}}': maxByService(series('process_resident_memory_bytes')) },
  }),
  graph({
    title: 'Event loop delay',
    description:
      "The 99th percentile in each service's worst replica. Every request waits this long.",
    unit: 's',
    thresholds: badFrom(0.1, 0.5),
    queries: { '{{component}}': maxByService(series('nodejs_eventloop_lag_p99_seconds')) },
  }),
];

/** Other programs in the namespace export the same process metrics. */
function maxByService(expr: string): string {
  return highest(`${expr} and on (namespace, instance) ${series('itpay_build_info')}`, 'component');
}

export const overview: DashboardLayout = {
  name: 'overview',
  title: 'Overview',
  description: 'Whether buyers are getting their goods.',
  sections: {
    'Are buyers getting their goods?': [
      OBJECTIVES.map(lastHour),
      tiles,
      [webhookBacklog(), parkedEvents(), quarantinedStreams()],
      sales,
    ],
    'Error budgets, last 7 days': [OBJECTIVES.map(budgetLeft)],
    API: [api],
    'Payments and channels': [payments],
    'Merchants and sign-ins': [access],
    Processes: [processes],
  },
};
