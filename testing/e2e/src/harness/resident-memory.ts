import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { TestGateway } from './gateway.js';

const SAMPLE_EVERY_MS = 20;

async function residentKib(pid: number) {
  if (process.platform === 'linux') {
    return Number(/^VmRSS:\s*(\d+)/m.exec(await readFile(`/proc/${pid}/status`, 'utf8'))![1]);
  }
  return Number((await promisify(execFile)('ps', ['-o', 'rss=', '-p', String(pid)])).stdout);
}

/** One figure for each of the gateway's processes. */
export function residentMib({ installation }: TestGateway) {
  return Promise.all(
    installation.processes.map(async ({ pid }) => (await residentKib(pid)) / 1024),
  );
}

/** The most that any process rose above its own level in `baseline` while the work ran, in MiB. */
export async function peakGrowthMib(
  gateway: TestGateway,
  baseline: number[],
  work: () => Promise<void>,
) {
  let peak = -Infinity;
  let isWorking = true;
  const sample = async () => {
    while (isWorking) {
      const levels = await residentMib(gateway);
      peak = Math.max(peak, ...levels.map((level, at) => level - baseline[at]!));
      await setTimeout(SAMPLE_EVERY_MS);
    }
  };
  await Promise.all([sample(), work().finally(() => (isWorking = false))]);
  return peak;
}
