import type { AlertCases } from './alert-case.fixtures.js';
import { perMinute, steady } from './promtool.fixtures.js';

/** The age of something that never moves. */
const STUCK = perMinute(60);

const PENDING = 'itpay_delivery_oldest_waiting_seconds{status="pending"}';
const RELAY = 'itpay_relay_lag_seconds{}';
const consumer = (name: string) => `itpay_consumer_lag_seconds{consumer="${name}"}`;
const projection = (name: string) => `itpay_projection_lag_seconds{projection="${name}"}`;
const partition = (number: number) =>
  `itpay_consumer_partition_lag_seconds{consumer="delivery",partition="${number}"}`;
const PROGRESS = 'itpay_projection_rebuild_progress_ratio{projection="calls"}';
const QUARANTINED = 'itpay_quarantined_streams{projection="calls"}';
const waiting = (reason: string) =>
  `itpay_consumer_waiting_streams{consumer="delivery",reason="${reason}"}`;
const backlog = (queue: string) => `itpay_job_backlog_age_seconds{queue="${queue}"}`;
const running = (queue: string) => `itpay_jobs_running{queue="${queue}"}`;
const jobs = (outcome: string) => `itpay_jobs_total{queue="calls",outcome="${outcome}"}`;
const mail = (outcome: string) => `itpay_mail_attempts_total{outcome="${outcome}"}`;
const calls = (outcome: string, mode = 'live') =>
  `itpay_channel_calls_total{channel="alipay",mode="${mode}",outcome="${outcome}"}`;
const discrepancies = (kind: string, mode = 'live') =>
  `itpay_ledger_discrepancies_total{channel="wechat",kind="${kind}",mode="${mode}"}`;

export const WORK_CASES: AlertCases = {
  ItpayDeliveriesNotStarting: [
    {
      when: 'one delivery waits and no worker reports',
      series: { [PENDING]: STUCK },
      minute: 7,
      fires: {},
    },
    {
      when: 'the workers are idle',
      series: { [PENDING]: STUCK, [running('preparations')]: steady(0) },
      minute: 7,
      fires: {},
    },
    {
      when: 'the workers are full',
      series: { [PENDING]: STUCK, [running('preparations')]: steady(48) },
      minute: 7,
      fires: {},
    },
    {
      when: "deliveries queue behind their merchant's slow source",
      series: {
        [PENDING]: STUCK,
        'itpay_delivery_oldest_waiting_seconds{status="preparing"}': STUCK,
        [backlog('preparations')]: STUCK,
        [running('preparations')]: steady(8),
      },
      minute: 20,
    },
    {
      when: "a merchant's source is broken",
      series: {
        'itpay_deliveries_total{outcome="failed",mode="live"}': perMinute(10),
        'itpay_delivery_failures_total{code="source_error",mode="live"}': perMinute(10),
      },
      minute: 30,
    },
  ],
  ItpayRelayStalled: [
    { when: 'the relay has stopped', series: { [RELAY]: STUCK }, minute: 7, fires: {} },
    { when: 'it catches up after a restart', series: { [RELAY]: '0+60x4 0+0x9' }, minute: 7 },
  ],
  ItpayPartitionStalled: [
    {
      when: 'one partition is stuck while the others move',
      series: { [partition(3)]: STUCK, [partition(4)]: steady(0), [consumer('delivery')]: STUCK },
      minute: 7,
      fires: { consumer: 'delivery', partition: '3' },
    },
    { when: 'it works off a burst', series: { [partition(3)]: '0+60x4 0+0x9' }, minute: 7 },
  ],
  ItpayConsumerStalled: [
    {
      when: 'a consumer has stopped',
      series: { [consumer('delivery')]: STUCK },
      minute: 7,
      fires: { consumer: 'delivery' },
    },
    {
      when: 'the relay is the cause',
      series: { [consumer('delivery')]: STUCK, [RELAY]: STUCK },
      minute: 7,
      others: { ItpayRelayStalled: {} },
    },
    { when: 'it is reconciliation', series: { [consumer('reconciliation')]: STUCK }, minute: 10 },
  ],
  ItpayProjectionStalled: [
    {
      when: 'the projection of calls has stopped',
      series: { [projection('calls')]: STUCK },
      minute: 7,
      fires: { projection: 'calls' },
    },
    { when: 'it is the ledger', series: { [projection('ledger')]: STUCK }, minute: 10 },
    ...[4, 5, 6, 10].map((minute) => ({
      when: `a rebuild is under way at minute ${minute}`,
      series: { [projection('calls')]: '0 900000-9000x30', [PROGRESS]: '1 0+0.01x30' },
      minute,
    })),
    {
      when: 'a rebuild has stopped',
      series: { [projection('calls')]: '0 900000 800000+60x30', [PROGRESS]: '1 0 0.1+0x30' },
      minute: 10,
      fires: { projection: 'calls' },
    },
  ],
  ItpayRebuildSlow: [
    {
      when: 'a rebuild goes on and on',
      series: { [projection('calls')]: '900000-9000x30', [PROGRESS]: '0+0.01x30' },
      minute: 20,
      fires: { projection: 'calls' },
    },
    { when: 'it takes ten minutes', series: { [PROGRESS]: '0+0.1x9 1+0x20' }, minute: 20 },
  ],
  ItpayStreamsQuarantined: [
    {
      when: 'one is quarantined',
      series: { [QUARANTINED]: steady(1) },
      minute: 2,
      fires: { projection: 'calls' },
    },
    { when: 'it has been released', series: { [QUARANTINED]: '1+0x9 0 0' }, minute: 11 },
  ],
  ItpayNewerReleaseNeeded: [
    {
      when: 'a read model waits after a rollback',
      series: { 'itpay_deferred_streams{projection="calls"}': steady(2) },
      minute: 16,
      fires: {},
    },
    {
      when: 'a consumer waits after a rollback',
      series: { [waiting('newer_format')]: steady(2) },
      minute: 16,
      fires: {},
    },
    {
      when: 'an upgrade takes five minutes',
      series: { [waiting('newer_format')]: '2+0x5 0+0x20', [waiting('unavailable')]: steady(1) },
      minute: 16,
    },
  ],
  ItpayReaderBehind: [
    {
      when: 'the ledger has stopped',
      series: { [projection('ledger')]: STUCK },
      minute: 25,
      fires: { projection: 'ledger' },
    },
    {
      when: "reconciliation's consumer has stopped",
      series: { [consumer('reconciliation')]: STUCK },
      minute: 25,
      fires: { consumer: 'reconciliation' },
    },
    {
      when: 'the ledger is a minute behind',
      series: { [projection('ledger')]: steady(60) },
      minute: 25,
    },
  ],
  ItpayJobsStalled: [
    {
      when: 'webhooks are due and nothing sends them',
      series: {
        [backlog('calls')]: STUCK,
        [running('calls')]: steady(0),
        [jobs('done')]: steady(9),
      },
      minute: 10,
      fires: { queue: 'calls' },
    },
    {
      when: "a merchant's endpoint hangs",
      series: {
        [backlog('calls')]: STUCK,
        [jobs('done')]: perMinute(190),
        'itpay_webhook_attempts_total{kind="webhook",outcome="failed"}': perMinute(190),
      },
      minute: 20,
    },
  ],
  ItpayJobBacklog: [
    {
      when: 'a busy queue falls behind',
      series: { [backlog('calls')]: STUCK, [running('calls')]: steady(16) },
      minute: 40,
      fires: { queue: 'calls' },
    },
    {
      when: 'a burst is worked off',
      series: { [backlog('calls')]: '0+60x20 0+0x30', [running('calls')]: steady(16) },
      minute: 40,
    },
  ],
  ItpayJobsFailing: [
    {
      when: 'a job fails each minute',
      series: { [jobs('failed')]: perMinute(1) },
      minute: 20,
      fires: { queue: 'calls' },
    },
    {
      when: 'jobs failed during a short outage',
      series: { [jobs('failed')]: '0 50 99+0x30' },
      minute: 17,
    },
  ],
  ItpayMailFailing: [
    {
      when: 'the SMTP server is down',
      series: { [mail('failed')]: perMinute(1), [mail('sent')]: steady(40) },
      minute: 20,
      fires: {},
    },
    {
      when: 'the SMTP server refuses every recipient',
      series: { [mail('refused')]: perMinute(1), [mail('sent')]: steady(40) },
      minute: 20,
      fires: {},
    },
    {
      when: 'some buyers mistype their address',
      series: { [mail('refused')]: perMinute(1), [mail('sent')]: perMinute(20) },
      minute: 20,
    },
    {
      when: "a quiet shop's one mail is refused",
      series: { [mail('refused')]: '0 1+0x30', [mail('sent')]: steady(40) },
      minute: 20,
    },
  ],
  ItpayEventsParked: [
    { when: 'one is parked', series: { 'itpay_parked_events{}': steady(1) }, minute: 6, fires: {} },
    { when: 'it has been retried', series: { 'itpay_parked_events{}': '1+0x9 0 0' }, minute: 11 },
  ],
  ItpayChannelFailing: [
    {
      when: 'most live calls get no answer',
      series: { [calls('unknown')]: perMinute(3), [calls('ok')]: perMinute(1) },
      minute: 15,
      fires: { channel: 'alipay' },
    },
    {
      when: "a merchant's credentials are refused",
      series: { [calls('unknown')]: perMinute(1), [calls('refused')]: perMinute(9) },
      minute: 20,
    },
    {
      when: 'the sandbox is down',
      series: { [calls('unknown', 'test')]: perMinute(9) },
      minute: 20,
    },
  ],
  ItpayBillDisagrees: [
    {
      when: 'a bill has a payment that did not succeed here',
      series: { [discrepancies('status_differs')]: '0 0 1+0x20' },
      minute: 10,
      fires: { channel: 'wechat', kind: 'status_differs' },
    },
    {
      when: "it has the merchant's other sales, or is a test",
      series: {
        [discrepancies('missing_in_gateway')]: '0 0 50+0x20',
        [discrepancies('status_differs', 'test')]: '0 0 1+0x20',
      },
      minute: 10,
    },
  ],
};
