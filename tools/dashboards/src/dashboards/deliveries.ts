import type { DashboardLayout } from './layout.js';
import { badFrom, graph, stat } from './panels.js';
import { highest, MODE, percentiles, perMinute, perSecond, series, total } from './promql.js';
import { oldestPending } from './shared-panels.js';

const DAY_SECONDS = 86_400;

const outcome = (name: string): string =>
  series('itpay_deliveries_total', MODE, `outcome="${name}"`);

const tiles = [
  oldestPending(),
  stat({
    title: 'Oldest in preparation',
    description:
      "How long the oldest delivery has been preparing. A large file, a slow source or a merchant's failing callback raises this.",
    unit: 's',
    thresholds: badFrom(600),
    expr: highest(series('itpay_delivery_oldest_waiting_seconds', 'status="preparing"')),
  }),
  ...Object.entries({
    created: 'Deliveries created',
    delivered: 'Deliveries whose buyer got the goods',
    failed: 'Deliveries whose goods could not be prepared',
    expired: 'Links that expired unused',
  }).map(([name, meaning]) =>
    stat({
      title: name.charAt(0).toUpperCase() + name.slice(1),
      description: `${meaning}, in the selected time range.`,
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
      'If only one type stops, check what that type needs: goods storage, or calls to merchants.',
    unit: 'opm',
    queries: { '{{type}}': perMinute(outcome('delivered'), 'type') },
  }),
  graph({
    title: 'Failures by cause',
    description:
      'Merchants fix most causes. The operator should act on preparation_interrupted, and on source_unreachable or source_refused if many merchants get them at once.',
    unit: 'opm',
    queries: { '{{code}}': perMinute(series('itpay_delivery_failures_total', MODE), 'code') },
  }),
];

const waits = [
  graph({
    title: 'Preparation time',
    description:
      'The time from created to ready, or to delivered for callbacks and dynamic deliveries.',
    unit: 's',
    thresholds: badFrom(30),
    queries: percentiles(series('itpay_delivery_preparation_seconds_bucket', MODE)),
  }),
  graph({
    title: 'Payment to ready',
    description:
      "The buyer's whole wait, including the time that the merchant took to ask for the delivery.",
    unit: 's',
    queries: percentiles(series('itpay_delivery_payment_to_ready_seconds_bucket', MODE)),
  }),
  graph({
    title: 'Oldest waiting',
    description:
      'The age of the oldest waiting delivery. A steady climb means that one is stuck. The thresholds apply to "pending".',
    unit: 's',
    thresholds: badFrom(30, 120),
    queries: { '{{status}}': highest(series('itpay_delivery_oldest_waiting_seconds'), 'status') },
  }),
];

const downloads = [
  graph({
    title: 'Downloads by outcome',
    description:
      'Only "error" is the gateway\'s fault. "partial" is a range request, "dropped" is a broken transfer, and "refused" is a link that may not be used.',
    unit: 'opm',
    queries: { '{{outcome}}': perMinute(series('itpay_downloads_total'), 'outcome') },
  }),
  graph({
    title: 'Bytes sent',
    description: 'Bytes of goods sent, by all replicas.',
    unit: 'Bps',
    queries: { sent: perSecond(series('itpay_download_bytes_total')) },
  }),
  graph({
    title: 'Running',
    description: 'Downloads and preparations running, in all replicas.',
    unit: 'short',
    queries: {
      downloads: `sum(${series('itpay_downloads_running')})`,
      preparations: `sum(${series('itpay_jobs_running', 'queue="preparations"')})`,
    },
  }),
];

const catalogue = [
  graph({
    title: 'Keys of pools',
    description:
      'Keys by what was done to them, in both modes. A large import or export is one spike.',
    unit: 'opm',
    queries: { '{{action}}': perMinute(series('itpay_pool_keys_total'), 'action') },
  }),
  graph({
    title: 'Licence checks',
    description:
      "Validations by merchants' apps, in both modes. After a restore, unknown keys may be licences that were sold since the backup.",
    unit: 'opm',
    queries: { '{{result}}': perMinute(series('itpay_license_validations_total'), 'result') },
  }),
  graph({
    title: 'Coupons',
    description:
      'A burst of unknown codes is someone guessing. The rate limit holds that back by itself.',
    unit: 'opm',
    queries: {
      redeemed: perMinute(series('itpay_coupon_redemptions_total', MODE)),
      'unknown codes': perMinute(series('itpay_coupon_unknown_codes_total', MODE)),
    },
  }),
];

const goods = [
  graph({
    title: 'Damaged files',
    description:
      'Stored goods and key pools that await repair. Search the log for "a stored file is damaged".',
    unit: 'short',
    thresholds: badFrom(1),
    queries: {
      goods: highest(series('itpay_goods_damaged')),
      'key pools': highest(series('itpay_pools_damaged')),
    },
  }),
  graph({
    title: 'Bytes scrubbed',
    description: 'Bytes read by the background check of stored files, in all replicas.',
    unit: 'Bps',
    queries: { read: perSecond(series('itpay_scrub_bytes_total')) },
  }),
  graph({
    title: 'Scrub backlog',
    description: 'How late the scrub is for its most overdue file.',
    unit: 's',
    thresholds: badFrom(DAY_SECONDS, 7 * DAY_SECONDS),
    queries: { overdue: highest(series('itpay_scrub_overdue_seconds')) },
  }),
];

export const deliveries: DashboardLayout = {
  name: 'deliveries',
  title: 'Deliveries',
  description: 'How goods are prepared and downloaded, and why deliveries fail.',
  sections: {
    Deliveries: [tiles, outcomes],
    'How long buyers wait': [waits],
    Downloads: [downloads],
    'Keys, licences and coupons': [catalogue],
    'Stored goods': [goods],
  },
};
