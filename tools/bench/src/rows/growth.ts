import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cp } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { DAY_MS, existing, SECOND_MS } from '#libs/kernel';
import { compared, inRounds, median, reading, secondsFor, series } from '../figures.js';
import type { Plan, Row } from '../plan.js';
import { fillTo } from '../rig/fill.js';
import { commandOf, gatewayEnv, startGateway } from '../rig/gateway.js';
import { MovableClock } from '../rig/movable-clock.js';
import type { Delivery } from '../rig/receiver.js';
import { Shop } from '../rig/shop.js';
import { storedEvents } from '../rig/stored-events.js';
import { untilIdle } from '../rig/usage.js';
import { mapConcurrently } from '../rig/waiting.js';

const WORK = {
  create: 'Create a delivery',
  list: 'List deliveries',
  report: 'Daily report',
  start: 'Start-up',
};

interface ReportedDay {
  date: string;
  sales: number;
}

/** The day is the same in both logs, so that its report differs only in the history around it. */
async function sellOnAPastDay(dataDir: string, sales: number): Promise<[Shop, ReportedDay]> {
  const { env } = new MovableClock(dirname(dataDir), -2 * DAY_MS);
  await using gateway = await startGateway({ ...env, ITPAY_DATA_DIR: dataDir });
  const shop = await Shop.open(gateway.url);
  const date = new Date(Date.now() - 2 * DAY_MS).toISOString().slice(0, 10);
  await shop.paidPayments(sales);
  await untilIdle(gateway.pid);
  return [shop, { date, sales }];
}

/** The median of the work's times, in milliseconds, one call after another. */
async function medianMs(calls: number, work: () => Promise<unknown>): Promise<number> {
  const times = await mapConcurrently(Array.from({ length: calls }), 1, () => secondsFor(work));
  return median(times) * SECOND_MS;
}

async function timeWork(
  shop: Shop,
  dataDir: string,
  day: ReportedDay,
  { seconds }: Plan,
): Promise<Record<keyof typeof WORK, number>> {
  const list = async (): Promise<void> => {
    assert.notEqual((await shop.call<{ data: Delivery[] }>('/v1/deliveries')).data.length, 0);
  };
  const startedAt = performance.now();
  await using gateway = await startGateway({ ITPAY_DATA_DIR: dataDir });
  shop.url = gateway.url;
  await list();
  const start = performance.now() - startedAt;

  const paymentId = await shop.paidPayment();
  const report = async (): Promise<void> => {
    const path = `/v1/reconciliation?date=${day.date}`;
    assert.equal(
      (await shop.call<{ transactions: object[] }>(path)).transactions.length,
      day.sales,
    );
  };
  const create = (): Promise<unknown> =>
    shop.post('/v1/deliveries', shop.deliveryRequest(paymentId));
  const times = {
    start,
    list: await medianMs(60 * seconds, list),
    report: await medianMs(4 * seconds, report),
    create: await medianMs(40 * seconds, create),
  };
  await untilIdle(gateway.pid);
  return times;
}

export const GROWTH: Row = {
  tools: {},
  async measure(plan, folder) {
    const [small, large] = [join(folder, 'small'), join(folder, 'large')];
    const [opened, day] = await sellOnAPastDay(small, plan.storedEvents / 1000);
    await using shop = opened;
    await fillTo(plan.storedEvents / 10, shop, small);
    await cp(small, large, { recursive: true });
    await fillTo(plan.storedEvents, shop, large);
    const [fewer, more] = [storedEvents(small), storedEvents(large)];

    const before: Record<string, number[]> = {};
    const after = await inRounds(plan.rounds, async () => {
      for (const [name, ms] of Object.entries(await timeWork(shop, small, day, plan))) {
        (before[name] ??= []).push(ms);
      }
      return timeWork(shop, large, day, plan);
    });
    const env = gatewayEnv({ ITPAY_DATA_DIR: large });
    const rebuild = await secondsFor(() =>
      promisify(execFile)(process.execPath, [...commandOf(), 'projections', 'rebuild'], { env }),
    );
    return [
      ...Object.entries(WORK).map(([name, label]) =>
        compared(
          'ms',
          series(`${label} with ${more} stored events`, after[name as keyof typeof WORK]),
          series(`the same with ${fewer}`, existing(before[name])),
          { better: 'lower', floor: 1.5, aim: 1.1 },
        ),
      ),
      reading('Rebuild every read model, once', 'events a second', [storedEvents(large) / rebuild]),
    ];
  },
};
