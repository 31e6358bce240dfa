import os from 'node:os';
import { syncBuiltinESMExports } from 'node:module';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#libs/kernel';
import { ClockMonitor } from './clock-monitor.js';
import { SteadyClock } from './steady-clock.js';
import { openPlatform } from '../workers.fixtures.js';

const HOLD_MS = 30 * MINUTE_MS;

/** The true time, and a machine's monotonic clock and uptime. Each process has its own system clock. */
function simulateTime() {
  const world = { time: Date.parse('2026-05-01T12:00:00Z'), monotonic: 0, uptime: DAY_MS };
  vi.spyOn(performance, 'now').mockImplementation(() => world.monotonic);
  const uptime = vi.spyOn(os, 'uptime').mockImplementation(() => world.uptime / 1000);
  syncBuiltinESMExports();
  onTestFinished(() => {
    uptime.mockRestore();
    syncBuiltinESMExports();
  });
  function sleep(ms: number) {
    world.time += ms;
    world.uptime += ms;
  }
  function pass(ms: number) {
    sleep(ms);
    world.monotonic += ms;
  }
  function start(aheadMs = 0, holdMs = HOLD_MS) {
    const system = { aheadMs };
    const clock = new (class extends SteadyClock {
      override systemTime() {
        return world.time + system.aheadMs;
      }
    })(holdMs);
    return { clock, system, error: () => clock.now() - world.time };
  }
  return { pass, sleep, start };
}

describe('one process', () => {
  it.each([DAY_MS, -DAY_MS])('runs on through a jump of %d ms and its correction', (jumpMs) => {
    const { pass, start } = simulateTime();
    const { clock, system, error } = start();
    system.aheadMs = jumpMs;
    expect([error(), clock.jumpMs]).toEqual([0, jumpMs]);
    pass(HOLD_MS - 1);
    expect(error()).toBe(0);
    system.aheadMs = 0;
    expect([error(), clock.jumpMs]).toEqual([0, 0]);
  });

  it('follows a time that has stayed, and counts anew after a further jump', () => {
    const { pass, start } = simulateTime();
    const { system, error } = start();
    for (const aheadMs of [DAY_MS, 2 * DAY_MS]) {
      system.aheadMs = aheadMs;
      expect(error()).toBe(0);
      pass(HOLD_MS - 1);
      expect(error()).toBe(0);
    }
    pass(1);
    expect(error()).toBe(2 * DAY_MS);
  });

  it('follows a small step, and with no hold any jump', () => {
    const { start } = simulateTime();
    const [usual, unguarded] = [start(), start(0, 0)];
    usual.system.aheadMs = 59_000;
    unguarded.system.aheadMs = DAY_MS;
    expect([usual.error(), unguarded.error()]).toEqual([59_000, DAY_MS]);
  });

  it('counts each sleep once: short, long, or during a hold', () => {
    const { sleep, start } = simulateTime();
    const { clock, system, error } = start();
    for (const sleptMs of [8 * HOUR_MS, 50_000, 50_000]) {
      sleep(sleptMs);
      expect([error(), clock.jumpMs]).toEqual([0, 0]);
    }
    system.aheadMs = DAY_MS;
    expect(error()).toBe(0);
    sleep(HOUR_MS);
    expect([error(), clock.jumpMs]).toEqual([0, DAY_MS]);
  });
});

describe('processes that share read models', () => {
  async function setUp(hasPeers: boolean) {
    const { views, logger } = await openPlatform();
    const time = simulateTime();
    async function start(aheadMs = 0) {
      const process = time.start(aheadMs);
      const watch = new ClockMonitor(process.clock, views, hasPeers, logger);
      await watch.restore();
      await watch.check();
      return { ...process, watch };
    }
    async function run(rounds: number, stepMs: number, ...processes: { watch: ClockMonitor }[]) {
      for (let round = 0; round < rounds; round++) {
        time.pass(stepMs);
        for (const { watch } of processes) await watch.check();
      }
    }
    return { ...time, start, run, logger };
  }

  it('trusts the clock after a month off', async () => {
    const { start, pass } = await setUp(false);
    await start();
    pass(30 * DAY_MS);
    const { clock, error } = await start();
    expect([error(), clock.jumpMs]).toEqual([0, 0]);
  });

  it('holds again after a restart, but not once the jump was accepted', async () => {
    const { start, run } = await setUp(false);
    const first = await start();
    first.system.aheadMs = DAY_MS;
    await run(1, 1000, first);
    const second = await start(DAY_MS);
    expect(second.error()).toBe(0);
    second.clock.accept();
    await run(1, 1000, second);
    expect((await start(DAY_MS)).error()).toBe(DAY_MS);
  });

  it('warns of a start in the past, and follows its correction at once', async () => {
    const { start, logger } = await setUp(false);
    await start();
    const { system, error } = await start(-365 * DAY_MS);
    expect(logger.warn).toHaveBeenCalledWith(expect.anything(), 'clock is behind the last run');
    system.aheadMs = 0;
    expect(error()).toBe(0);
  });

  it("keeps a replica that joins with a wrong clock on the others' time, however long", async () => {
    const { start, run } = await setUp(true);
    const running = await start();
    const ticking = setInterval(() => void run(1, 1000, running), 50);
    const joined = await start(DAY_MS).finally(() => clearInterval(ticking));
    await run(10, HOLD_MS / 4, running, joined);
    expect(Math.abs(joined.error())).toBeLessThan(MINUTE_MS);
    expect(joined.clock.jumpMs).not.toBe(0);
  });

  it('follows a jump that the other replicas bear out, and not one that all made', async () => {
    const { start, run } = await setUp(true);
    const replicas = [await start(), await start()];
    for (const { system } of replicas) system.aheadMs = DAY_MS;
    await run(5, 1000, ...replicas);
    expect(replicas.map(({ error }) => error())).toEqual([0, 0]);
    replicas[0]!.clock.accept();
    await run(2, 1000, ...replicas);
    expect(replicas[1]!.error()).toBe(DAY_MS);
  });
});
