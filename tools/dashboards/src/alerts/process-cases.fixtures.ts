import type { AlertCases } from './alert-case.fixtures.js';
import { HEALTHY, replica, SERVICES, steady } from './promtool.fixtures.js';

const without = (selectors: string[]) => Object.fromEntries(selectors.map((each) => [each, null]));

const EMBEDDED = {
  ...without([...SERVICES.map(replica), 'itpay_relay_lag_seconds{}']),
  [replica('all')]: steady(1),
};

const goods = (component: string, instance: number) =>
  `itpay_dependency_up{dependency="goods",component="${component}",instance="${instance}"}`;
const started = (instance: string) =>
  `process_start_time_seconds{component="delivery",instance="${instance}"}`;

export const PROCESS_CASES: AlertCases = {
  ItpayDown: [
    { when: 'nothing reports', series: without(Object.keys(HEALTHY)), minute: 5, fires: {} },
    { when: 'a healthy cluster has no traffic', series: {}, minute: 60 },
  ],
  ItpayServiceDown: [
    {
      when: 'the last replica has gone',
      series: { [replica('delivery')]: '1 1 stale' },
      minute: 6,
      fires: { component: 'delivery' },
    },
    ...SERVICES.filter((service) => service !== 'reconciliation').map((component) => ({
      when: `${component} never started`,
      series: without([replica(component)]),
      minute: 5,
      fires: { component },
    })),
    {
      when: 'only another installation has the service',
      series: {
        ...without([replica('delivery')]),
        'itpay_build_info{namespace="other",component="all"}': steady(1),
      },
      minute: 5,
      fires: { component: 'delivery' },
    },
    {
      when: 'a replica is replaced',
      series: { [replica('delivery')]: '1 stale _ 1+0x9' },
      minute: 4,
    },
    { when: 'the gateway is embedded', series: EMBEDDED, minute: 30 },
    {
      when: 'two services share a process',
      series: {
        ...without([replica('gateway'), replica('manifest')]),
        [replica('gateway+manifest')]: steady(1),
      },
      minute: 10,
    },
  ],
  ItpayReconciliationDown: [
    {
      when: 'it has no replica',
      series: without([replica('reconciliation')]),
      minute: 20,
      fires: {},
    },
    {
      when: 'it has been gone for ten minutes',
      series: without([replica('reconciliation')]),
      minute: 10,
    },
  ],
  ItpayDependencyDown: [
    {
      when: 'no replica of one service reaches it',
      series: {
        [goods('delivery', 1)]: steady(0),
        [goods('delivery', 2)]: steady(0),
        [goods('crypto-worker', 3)]: steady(1),
      },
      minute: 3,
      fires: { dependency: 'goods' },
    },
    {
      when: 'one replica of two is cut off',
      series: { [goods('delivery', 1)]: steady(0), [goods('delivery', 2)]: steady(1) },
      minute: 10,
    },
    { when: 'it is down for a minute', series: { [goods('delivery', 1)]: '1 0 0 1 1' }, minute: 2 },
  ],
  ItpayProcessRestarting: [
    {
      when: 'a replica starts again and again',
      series: { [started('delivery-1')]: '0+60x20' },
      minute: 10,
      fires: { component: 'delivery' },
    },
    {
      when: 'a replica restarts once',
      series: { [started('delivery-1')]: '0 60+0x20' },
      minute: 10,
    },
    { when: 'another program restarts', series: { [started('redis-1')]: '0+60x20' }, minute: 10 },
  ],
  ItpayLagUnknown: [
    ...Object.keys(HEALTHY)
      .filter((selector) => selector.includes('_seconds'))
      .map((gauge) => ({
        when: `${gauge} is absent`,
        series: without([gauge]),
        minute: 20,
        fires: {},
      })),
    { when: 'the embedded shape has no relay', series: EMBEDDED, minute: 20 },
  ],
};
