import { SECOND_MS } from '#libs/kernel';
import type { MovableClock } from '../rig/movable-clock.js';
import { cpuMs, cpuPercents } from '../rig/usage.js';
import { until } from '../rig/waiting.js';
import { add, type Tally } from './tally.js';

/** Longer than any worker waits between two looks at its timers. */
const QUIET_MS = 2.5 * SECOND_MS;
const LOOK_EVERY_MS = 250;
const BUSY_PERCENT = 20;

export interface Member {
  name: string;
  pid: number;
}

/** A running gateway of either shape. */
export interface Installation extends AsyncDisposable {
  url: string;
  /** Our own processes, without the servers. */
  members: Member[];
  clock: MovableClock;
  /** Changes whenever anything that lasts is stored or removed. */
  contents(): Promise<string>;
  /** Stops our processes, and starts them again at the same address. */
  restart(): Promise<void>;
}

/** Milliseconds so far, with the replicas of a service added up. */
export function cpuOf(members: Member[]): Tally {
  const tally: Tally = {};
  for (const { name, pid } of members) add(tally, name, cpuMs(pid));
  return tally;
}

/** Until no process has been busy and nothing has been stored for a while. */
export async function untilQuiet(installation: Installation): Promise<void> {
  const pids = installation.members.map(({ pid }) => pid);
  let last = '';
  let quietLooks = 0;
  await until('the gateway is quiet', async () => {
    const isBusy = Math.max(...(await cpuPercents(pids, LOOK_EVERY_MS))) > BUSY_PERCENT;
    const contents = await installation.contents();
    quietLooks = isBusy || contents !== last ? 0 : quietLooks + 1;
    last = contents;
    return quietLooks * LOOK_EVERY_MS >= QUIET_MS;
  });
}

/** Moves the clock on, and waits for the work that falls due. */
export async function advance(installation: Installation, ms: number): Promise<void> {
  const pids = installation.members.map(({ pid }) => pid);
  installation.clock.advance(ms, pids);
  await untilQuiet(installation);
}
