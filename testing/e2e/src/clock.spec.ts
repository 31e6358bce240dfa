import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { download, outcome, useGateway } from './harness/index.js';
import { metricOf } from './harness/metrics.js';

const folder = mkdtempSync(join(tmpdir(), 'itpay-clock-'));
const clockFile = join(folder, 'shift');
writeFileSync(clockFile, '0');
afterAll(() => rmSync(folder, { recursive: true }));

const gateway = useGateway({
  NODE_OPTIONS: `--import ${new URL('./harness/jumping-clock.js', import.meta.url).href}`,
  TEST_CLOCK_FILE: clockFile,
});

/** Resolves when the system clock of every process is that far ahead of the real one. */
async function setSystemClock(aheadMs: number) {
  writeFileSync(clockFile, String(aheadMs));
  await Promise.all(
    gateway.installation.processes.map(async (itpay) => {
      const from = itpay.stderr.length;
      process.kill(itpay.pid, 'SIGUSR2');
      await expect.poll(() => itpay.stderr.slice(from)).toContain('system clock set');
    }),
  );
}

const jumpInDays = async () => Math.round((await metricOf(gateway, 'clock_jump_seconds')) / 86_400);

it('loses nothing to a clock that jumps a day ahead, over a restart, and is corrected', async () => {
  const merchant = await gateway.merchant();
  const [used, kept] = [await merchant.readyDelivery(), await merchant.readyDelivery()];
  const payment = await merchant.createPayment();
  await merchant.paidPayment();

  await setSystemClock(DAY_MS);
  expect(outcome(await download(used.access.url))).toBe('200');
  expect(await jumpInDays()).toBe(1);
  await expect.poll(() => gateway.log()).toContain('"msg":"clock jumped"');

  await gateway.stop();
  await gateway.start();
  expect(await jumpInDays()).toBe(1);
  // Preparing goods is a job, so the timers have been looked at since the jump.
  const during = await merchant.readyDelivery();

  await setSystemClock(0);
  expect(await jumpInDays()).toBe(0);
  for (const { access } of [kept, during]) {
    expect(outcome(await download(gateway.relocate(access.url)))).toBe('200');
  }
  await merchant.ok('POST', `/v1/sandbox/payment-intents/${payment.id}/pay`);
  const events = await gateway.installation.events();
  expect(events.filter(({ type }) => /Expired|Closed|Purged/.test(type))).toEqual([]);
  const latest = Math.max(...events.map(({ metadata }) => Date.parse(metadata.recordedAt)));
  expect(latest).toBeLessThan(Date.now() + DAY_MS / 2);
});

it('gives a link made after a jump back its whole life', async () => {
  const merchant = await gateway.merchant();
  await setSystemClock(-DAY_MS);
  const { access } = await merchant.readyDelivery();
  await setSystemClock(0);
  expect(outcome(await download(access.url))).toBe('200');
});

it('follows a jump in every process once the operator accepts it', async () => {
  const merchant = await gateway.merchant();
  const { id } = await merchant.readyDelivery();
  await setSystemClock(DAY_MS);
  const accepted = await gateway.admin.ok('POST', '/v1/admin/clock/accept');
  expect(Math.round(accepted.jump_seconds / 86_400)).toBe(1);
  expect(await jumpInDays()).toBe(0);
  const hasExpired = async () =>
    (await gateway.installation.events()).some(
      ({ stream, type }) => stream === `delivery-${id}` && type === 'DeliveryExpired',
    );
  await expect.poll(hasExpired).toBe(true);
});
