import type { DashboardLayout } from './layout.js';
import { badBelow, badFrom, graph, type Panel, stat } from './panels.js';
import { highest, percentiles, perMinute, series, total } from './promql.js';
import { webhookBacklog } from './shared-panels.js';

const CALLS = 'queue="calls"';
const attempts = (...matchers: string[]): string =>
  series('itpay_webhook_attempts_total', ...matchers);

const tiles = [
  webhookBacklog(),
  stat({
    title: 'Attempts that succeeded',
    description:
      "In the selected time range. One merchant's dead endpoint lowers this. If it is near zero, check your own network.",
    unit: 'percentunit',
    decimals: 1,
    thresholds: badBelow(0.9, 0.1),
    expr: `${total(attempts('outcome="succeeded"'), '$__range')} / ${total(attempts(), '$__range')}`,
  }),
  stat({
    title: 'Webhooks dropped',
    description:
      'Webhooks that failed their last attempt in the selected time range. Merchants can replay them.',
    unit: 'short',
    decimals: 0,
    thresholds: badFrom(0.5),
    expr: total(attempts('kind="webhook"', 'outcome="dropped"'), '$__range'),
  }),
  stat({
    title: 'Callbacks dropped',
    description:
      'Callbacks that failed their last attempt in the selected time range. Each means a buyer without goods.',
    unit: 'short',
    decimals: 0,
    thresholds: badFrom(0.5),
    expr: total(attempts('kind="callback"', 'outcome="dropped"'), '$__range'),
  }),
];

function attemptPanels(kind: string, title: string, timeoutSeconds: number): Panel[] {
  return [
    graph({
      title: `${title} attempts`,
      description: '"failed" will be tried again; "dropped" was the last attempt.',
      unit: 'opm',
      queries: { '{{outcome}}': perMinute(attempts(`kind="${kind}"`), 'outcome') },
    }),
    graph({
      title: `${title} duration`,
      description: `How long merchants take to answer. They have ${timeoutSeconds} seconds.`,
      unit: 's',
      thresholds: badFrom(timeoutSeconds / 2, timeoutSeconds),
      queries: percentiles(
        series('itpay_webhook_attempt_duration_seconds_bucket', `kind="${kind}"`),
      ),
    }),
  ];
}

const mail = [
  graph({
    title: 'Mail attempts',
    description:
      '"failed" will be tried again; "dropped" was the last attempt; "refused" is the server\'s final no to an address or a message.',
    unit: 'opm',
    queries: { '{{outcome}}': perMinute(series('itpay_mail_attempts_total'), 'outcome') },
  }),
  graph({
    title: 'Mail duration',
    description: 'How long the SMTP server takes over a mail. It has 30 seconds for each answer.',
    unit: 's',
    thresholds: badFrom(10, 30),
    queries: percentiles(series('itpay_mail_attempt_duration_seconds_bucket')),
  }),
  graph({
    title: 'Mail not sent',
    description:
      'Mail that was skipped or cancelled. With "no_smtp_server", live buyers are getting no mail.',
    unit: 'opm',
    queries: { '{{reason}}': perMinute(series('itpay_mail_unsent_total'), 'reason') },
  }),
];

const dispatcher = [
  graph({
    title: 'Backlog',
    description:
      'How overdue the oldest unstarted call is. A retry that is not yet due does not count.',
    unit: 's',
    thresholds: badFrom(60, 300),
    queries: { overdue: highest(series('itpay_job_backlog_age_seconds', CALLS)) },
  }),
  graph({
    title: 'Calls in flight',
    description:
      'Calls running in each replica. A hanging endpoint holds 16, so a flat line at 32 means two such endpoints.',
    unit: 'short',
    queries: { '{{instance}}': `sum by (instance) (${series('itpay_jobs_running', CALLS)})` },
  }),
  graph({
    title: 'Dispatcher jobs',
    description:
      'Here "failed" means a fault in the gateway or its storage. An error response from a merchant does not count.',
    unit: 'opm',
    queries: { '{{outcome}}': perMinute(series('itpay_jobs_total', CALLS), 'outcome') },
  }),
];

export const webhooks: DashboardLayout = {
  name: 'webhooks',
  title: 'Webhooks',
  description:
    'Whether calls to merchants and mail to buyers leave on time, and how they are answered.',
  sections: {
    'Calls to merchants': [
      tiles,
      attemptPanels('webhook', 'Webhook', 5),
      attemptPanels('callback', 'Callback', 10),
    ],
    'Mail to buyers': [mail],
    Dispatcher: [dispatcher],
  },
};
