import { readFileSync } from 'node:fs';
import { pause } from '#libs/kernel';
import { until } from './waiting.js';

/** The unit of times in /proc, on every Linux. */
const TICK_MS = 10;
const SAMPLE_EVERY_MS = 20;
const IDLE_WINDOW_MS = 400;

/** User and system time of all the process's threads. */
export function cpuMs(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /, '')
    .split(' ');
  return (Number(fields[11]) + Number(fields[12])) * TICK_MS;
}

/** From files and sockets, whether or not the kernel had them cached. */
export function bytesRead(pid: number): number {
  return Number(/^rchar: (\d+)/m.exec(readFileSync(`/proc/${pid}/io`, 'utf8'))?.[1]);
}

export function residentMib(pid: number): number {
  return Number(/^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

export async function peakResidentMib(pid: number, work: () => Promise<unknown>): Promise<number> {
  let peak = residentMib(pid);
  const sampling = setInterval(() => (peak = Math.max(peak, residentMib(pid))), SAMPLE_EVERY_MS);
  await work().finally(() => clearInterval(sampling));
  return peak;
}

/** Each process's share of one core over that time, in percent. */
export async function cpuPercents(pids: number[], durationMs: number): Promise<number[]> {
  const before = pids.map(cpuMs);
  await pause(durationMs);
  return pids.map((pid, at) => (100 * (cpuMs(pid) - (before[at] ?? 0))) / durationMs);
}

/** So that no round pays for the work that the one before left behind. */
export function untilIdle(...pids: number[]): Promise<void> {
  return until('the gateway is quiet', async () =>
    (await cpuPercents(pids, IDLE_WINDOW_MS)).every((percent) => percent <= 10),
  );
}
