import type { AlertCases } from './alert-case.fixtures.js';
import { steady } from './promtool.fixtures.js';

const DAY_SECONDS = 86_400;
const JUMP = 'itpay_clock_jump_seconds{component="delivery"}';
const REFUSALS = 'itpay_stream_refusals_total{category="merchant"}';
const DAMAGED = 'itpay_goods_damaged{}';
const POOLS = 'itpay_pools_damaged{}';
const SCRUB_ERRORS = 'itpay_scrub_errors_total{}';
const SCRUB_BACKLOG = 'itpay_scrub_overdue_seconds{}';
const BACKED_UP = 'kube_cronjob_status_last_successful_time{cronjob="itpay-backup"}';
const SCHEDULED = 'kube_cronjob_created{cronjob="itpay-backup"}';
const hoursAgo = (hours: number) => steady(-hours * 3600);
const found = (kind: string) => `itpay_goods_damage_total{kind="${kind}"}`;

export const INTEGRITY_CASES: AlertCases = {
  ItpayClockJumped: [
    {
      when: 'a clock is a day ahead',
      series: { [JUMP]: steady(DAY_SECONDS) },
      minute: 2,
      fires: { component: 'delivery' },
    },
    {
      when: 'a clock is an hour behind',
      series: { [JUMP]: steady(-3600) },
      minute: 2,
      fires: { component: 'delivery' },
    },
    { when: 'it has been corrected', series: { [JUMP]: `${DAY_SECONDS}+0x4 0+0x9` }, minute: 6 },
  ],
  ItpayBackupsStopped: [
    {
      when: "last night's backup is missing",
      series: { [SCHEDULED]: hoursAgo(900), [BACKED_UP]: hoursAgo(31) },
      minute: 16,
      fires: {},
    },
    {
      when: 'none has ever succeeded',
      series: { [SCHEDULED]: hoursAgo(31) },
      minute: 16,
      fires: {},
    },
    {
      when: "tonight's is still running",
      series: { [SCHEDULED]: hoursAgo(900), [BACKED_UP]: hoursAgo(27) },
      minute: 16,
    },
    { when: 'the first is not yet due', series: { [SCHEDULED]: hoursAgo(20) }, minute: 16 },
  ],
  ItpayStreamRefused: [
    {
      when: 'one request meets a deleted stream',
      series: { [REFUSALS]: '0 0 1+0x30' },
      minute: 5,
      fires: { category: 'merchant' },
    },
    { when: 'none has for a while', series: { [REFUSALS]: '0 0 1+0x30' }, minute: 25 },
  ],
  ItpayGoodsDamaged: [
    { when: 'a file awaits repair', series: { [DAMAGED]: steady(1) }, minute: 11, fires: {} },
    {
      when: 'an encrypted payload was lost',
      series: { [DAMAGED]: steady(0), [found('payload')]: '0 0 1+0x30' },
      minute: 15,
      fires: {},
    },
    {
      when: 'a fetched copy was fetched again',
      series: { [DAMAGED]: '0 0 1 0+0x30', [found('goods')]: '0 0 1+0x30' },
      minute: 15,
    },
  ],
  ItpayKeyPoolDamaged: [
    { when: 'a pool awaits its file', series: { [POOLS]: steady(1) }, minute: 6, fires: {} },
    { when: 'its volume came back', series: { [POOLS]: '0 1 1 0+0x30' }, minute: 7 },
  ],
  ItpayScrubFailing: [
    {
      when: 'a file cannot be read, hour after hour',
      series: { [SCRUB_ERRORS]: '0+0x9 1+0x59 2+0x59 3+0x49' },
      minute: 150,
      fires: {},
    },
    {
      when: 'the scrub cannot keep up',
      series: { [SCRUB_BACKLOG]: steady(8 * DAY_SECONDS) },
      minute: 40,
      fires: {},
    },
    {
      when: 'it is a day behind after an upgrade, and one read has failed',
      series: { [SCRUB_BACKLOG]: steady(DAY_SECONDS), [SCRUB_ERRORS]: '0 0 1+0x60' },
      minute: 40,
    },
  ],
};
