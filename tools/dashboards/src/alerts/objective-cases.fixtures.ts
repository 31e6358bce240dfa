import type { AlertCases } from './alert-case.fixtures.js';
import { perMinute, steady } from './promtool.fixtures.js';

export const downloads = (values: Record<string, string>) =>
  Object.fromEntries(
    Object.entries(values).map(([outcome, each]) => [
      `itpay_downloads_total{outcome="${outcome}"}`,
      each,
    ]),
  );

export const requests = (
  values: Record<number, string>,
  { component = 'gateway', route = '/v1/deliveries' } = {},
) =>
  Object.fromEntries(
    Object.entries(values).map(([status, each]) => [
      `itpay_http_requests_total{component="${component}",method="POST",route="${route}",status="${status}"}`,
      each,
    ]),
  );

export function durations(all: string, inTime: string, route = '/v1/deliveries') {
  const labels = `component="gateway",route="${route}"`;
  return {
    [`itpay_http_request_duration_seconds_count{${labels}}`]: all,
    [`itpay_http_request_duration_seconds_bucket{${labels},le="2.5"}`]: inTime,
  };
}

export const preparations = (all: string, inTime: string, mode = 'live', le = '30') => ({
  [`itpay_delivery_preparation_seconds_count{mode="${mode}"}`]: all,
  [`itpay_delivery_preparation_seconds_bucket{mode="${mode}",le="${le}"}`]: inTime,
});

export const OBJECTIVE_CASES: AlertCases = {
  ItpayDownloadsFailing: [
    {
      when: 'a tenth of downloads fail',
      series: downloads({ delivered: perMinute(9), error: perMinute(1) }),
      minute: 10,
      fires: {},
    },
    {
      when: "the night's only three downloads fail",
      series: downloads({ error: '0+0x60 1+0x9 2+0x9 3+0x9' }),
      minute: 85,
      fires: {},
    },
    {
      when: "the night's only download fails",
      series: downloads({ error: '0 0 1+0x20' }),
      minute: 10,
    },
    {
      when: 'buyers break off or use spent links',
      series: downloads({ dropped: perMinute(9), refused: perMinute(9), error: steady(0) }),
      minute: 30,
    },
  ],
  ItpayDownloadBudgetBurning: [
    {
      when: 'one download in 200 fails',
      series: downloads({ delivered: perMinute(199), error: perMinute(1) }),
      minute: 30,
      fires: {},
    },
    {
      when: 'one download in 1,000 fails',
      series: downloads({ delivered: perMinute(999), error: perMinute(1) }),
      minute: 30,
    },
  ],
  ItpayApiFailing: [
    {
      when: '2% of requests fail',
      series: requests({ 201: perMinute(98), 500: perMinute(2) }),
      minute: 10,
      fires: {},
    },
    {
      when: 'every request to an embedded gateway fails',
      series: requests({ 503: perMinute(2) }, { component: 'all' }),
      minute: 10,
      fires: {},
    },
    {
      when: 'new orders get a 500',
      series: requests({ 500: perMinute(2) }, { route: '/v1/payment-intents' }),
      minute: 10,
      fires: {},
    },
    {
      when: 'new orders get the 503 of a wallet or sandbox that is down',
      series: requests({ 503: perMinute(9) }, { route: '/v1/payment-intents' }),
      minute: 30,
    },
    {
      when: 'the failures have ended',
      series: requests({ 201: perMinute(50), 500: '0+50x5 250+0x20' }),
      minute: 12,
    },
    {
      when: 'two requests fail in a quiet hour',
      series: requests({ 500: '0 1 2+0x20' }),
      minute: 5,
    },
    {
      when: 'clients make mistakes',
      series: requests({ 400: perMinute(50), 429: perMinute(50) }),
      minute: 30,
    },
  ],
  ItpayApiErrorBudgetBurning: [
    {
      when: 'one request in 200 fails',
      series: requests({ 201: perMinute(199), 500: perMinute(1) }),
      minute: 30,
      fires: {},
    },
    {
      when: 'one in 500 fails, and is counted by its service too',
      series: {
        ...requests({ 201: perMinute(499), 500: perMinute(1) }),
        ...requests({ 500: perMinute(1) }, { component: 'delivery' }),
      },
      minute: 30,
    },
  ],
  ItpayApiSlow: [
    {
      when: 'a fifth of requests are slow',
      series: durations(perMinute(100), perMinute(80)),
      minute: 10,
      fires: {},
    },
    {
      when: 'downloads take long',
      series: durations(perMinute(100), steady(0), '/v1/access/:id'),
      minute: 30,
    },
    {
      when: 'a few requests are slow in a quiet hour',
      series: durations(perMinute(1), steady(0)),
      minute: 8,
    },
  ],
  ItpayApiLatencyBudgetBurning: [
    {
      when: '5% of requests are slow',
      series: durations(perMinute(100), perMinute(95)),
      minute: 30,
      fires: {},
    },
    {
      when: '2% of requests are slow',
      series: durations(perMinute(100), perMinute(98)),
      minute: 30,
    },
  ],
  ItpayPreparationSlow: [
    {
      when: 'a fifth of live deliveries are slow',
      series: preparations(perMinute(10), perMinute(8)),
      minute: 30,
      fires: {},
    },
    {
      when: 'that is so, and the bound is spelt as Prometheus 3 does',
      series: preparations(perMinute(10), perMinute(8), 'live', '30.0'),
      minute: 30,
      fires: {},
    },
    { when: 'a tenth are slow', series: preparations(perMinute(10), perMinute(9)), minute: 40 },
    {
      when: 'test deliveries are slow',
      series: preparations(perMinute(10), steady(0), 'test'),
      minute: 30,
    },
  ],
};
