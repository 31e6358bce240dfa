import { expect, it } from 'vitest';
import { DAY_MS, HOUR_MS, SECOND_MS, timestamp } from '#libs/kernel';
import { GoodsMaintenance } from './goods-maintenance.js';

it('soon looks again at a copy that came due while the gateway was down, and is still in use', async () => {
  const clock = { time: Date.parse('2026-05-27T09:00:00Z'), now: () => clock.time };
  const goods = { copy: { blobKey: 'copy' }, keptUntil: timestamp(clock.time - 5 * DAY_MS) };
  let run: any;
  new (GoodsMaintenance as any)(
    { runJobs: (job) => (run = job.run) },
    { find: async () => goods },
    { of: async () => ({ deliveries: ['one whose expiry is not recorded yet'] }) },
    ...Array(4),
    clock,
  );
  const waits = [];
  for (let tries = 0; tries < 14; tries++) {
    const next = await run('m.test.checksum');
    waits.push(next - clock.time);
    clock.time = next;
  }
  expect(waits.slice(0, 4)).toEqual([2, 2, 4, 8].map((seconds) => seconds * SECOND_MS));
  expect(waits.at(-1)).toBe(HOUR_MS);
});
