import type { Page } from './layout.js';
import { badFrom, graph, stat } from './panels.js';
import { highest, MODE, percentiles, perMinute, perSecond, series, total } from './promql.js';
import { oldestPending } from './signals.js';

const DAY_SECONDS = 86_400;

const outcome = (name: string): string =>
  series('itpay_deliveries_total', MODE, `outcome="${name}"`);

const now = [
  oldestPending(),
  stat({
    title: 'Oldest in preparation',
    description: "A large file, a slow source or a merchant's failing callback raises this.",
    unit: 's',
    thresholds: badFrom(600),
    expr: highest(series('itpay_delivery_oldest_waiting_seconds', 'status="preparing"')),
  }),
  ...Object.entries({
    created: 'Deliveries created',
    delivered: 'Deliveries whose buyer got the goods',
    failed: 'Deliveries whose goods could not be prepared',
    expired: 'Links that ran out unused',
  }).map(([name, meaning]) =>
    stat({
      title: name.charAt(0).toUpperCase() + name.slice(1),
      description: `${meaning}, in the time shown.`,
      unit: 'short',
      decimals: 0,
      ...(name === 'failed' && { thresholds: badFrom(0.5) }),
      expr: total(outcome(name), '$__range'),
    }),
  ),
];

const outcomes = [
  graph({
    title: 'Deliveries by outcome',
    description: 'A delivery is counted at each state that it reaches.',
    unit: 'opm',
    queries: { '{{outcome}}': perMinute(series('itpay_deliveries_total', MODE), 'outcome') },
  }),
  graph({
    title: 'Delivered by type',
    description:
      'If one type alone stops, look at what only it needs: storage, or calls to merchants.',
    unit: 'opm',
    queries: { '{{type}}': perMinute(outcome('delivered'), 'type') },
  }),
  graph({
    title: 'Failures by cause',
    description:
      "Most are the merchant's to mend. Yours are preparation_interrupted, and source_unreachable or source_refused for many merchants at once.",
    unit: 'opm',
    queries: { '{{code}}': perMinute(series('itpay_delivery_failures_total', MODE), 'code') },
  }),
];

const waits = [
  graph({
    title: 'Preparation time',
    description: 'From created to ready, or to delivered for callbacks and dynamic deliveries.',
    unit: 's',
    thresholds: badFrom(30),
    queries: percentiles(series('itpay_delivery_preparation_seconds_bucket', MODE)),
  }),
  graph({
    title: 'Payment to ready',
    description:
      "The buyer's whole wait, with the time that the merchant took to ask for the delivery.",
    unit: 's',
    queries: percentiles(series('itpay_delivery_payment_to_ready_seconds_bucket', MODE)),
  }),
  graph({
    title: 'Oldest waiting',
    description:
      'A line that climbs steadily is a delivery that is stuck. The thresholds are for "pending".',
    unit: 's',
    thresholds: badFrom(30, 120),
    queries: { '{{status}}': highest(series('itpay_delivery_oldest_waiting_seconds'), 'status') },
  }),
];

const downloads = [
  graph({
    title: 'Downloads by outcome',
    description:
      'Only "error" is the gateway\'s fault. "partial" is a range, "dropped" broke off, and "refused" is a link that may not be used.',
    unit: 'opm',
    queries: { '{{outcome}}': perMinute(series('itpay_downloads_total'), 'outcome') },
  }),
  graph({
    title: 'Bytes sent',
    description: 'The goods that all replicas hand to the network.',
    unit: 'Bps',
    queries: { sent: perSecond(series('itpay_download_bytes_total')) },
  }),
  graph({
    title: 'Running',
    description: 'Downloads and preparations under way, in all replicas.',
    unit: 'short',
    queries: {
      downloads: `sum(${series('itpay_downloads_running')})`,
      preparations: `sum(${series('itpay_jobs_running', 'queue="preparations"')})`,
    },
  }),
];

const goods = [
  graph({
    title: 'Damaged files',
    description:
      'Stored files that await repair. The log names each, under "a stored file is damaged".',
    unit: 'short',
    thresholds: badFrom(1),
    queries: { damaged: highest(series('itpay_goods_damaged')) },
  }),
  graph({
    title: 'Bytes scrubbed',
    description: 'What the background check reads, in all replicas.',
    unit: 'Bps',
    queries: { read: perSecond(series('itpay_scrub_bytes_total')) },
  }),
  graph({
    title: 'Scrub backlog',
    description: 'How overdue the check of the longest-waiting file is.',
    unit: 's',
    thresholds: badFrom(DAY_SECONDS, 7 * DAY_SECONDS),
    queries: { overdue: highest(series('itpay_scrub_overdue_seconds')) },
  }),
];

export const deliveries: Page = {
  name: 'deliveries',
  title: 'Deliveries',
  description: 'How goods are prepared and downloaded, and why they are not.',
  sections: {
    Deliveries: [now, outcomes],
    'How long buyers wait': [waits],
    Downloads: [downloads],
    'Stored goods': [goods],
  },
};
