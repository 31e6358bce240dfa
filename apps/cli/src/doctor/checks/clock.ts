import { SECOND_MS, timestamp } from '#libs/kernel';
import { agree } from '#libs/runtime/event-sourcing';
import type { Check } from '../check.js';
import { failed, ok, skipped, warning } from '../finding.js';

const NOTABLE_MS = 5 * SECOND_MS;
/** The lifetime of the gateway's signature on a request to a service. */
const HARMFUL_MS = 30 * SECOND_MS;
const REMEDY =
  'Synchronise each machine by NTP. A gateway that ignores a jump of its own clock needs docs/operator/clock.md.';

export const CLOCK: Check = {
  name: 'clock',
  setting: '',
  remedy: REMEDY,
  async *run(installation) {
    const { clocks, settings } = installation;
    const off = [...clocks.offsetsMs].filter(([, offset]) => Math.abs(offset) >= NOTABLE_MS);
    for (const [source, offset] of off) {
      const seconds = Math.round(Math.abs(offset) / SECOND_MS);
      const message = `${source} is ${seconds} s ${offset > 0 ? 'ahead of' : 'behind'} this machine.`;
      yield (Math.abs(offset) >= HARMFUL_MS ? failed : warning)(message, REMEDY);
    }
    const log = settings.cluster ? undefined : await installation.log().catch(() => undefined);
    const [saved] = (await log?.views?.get('clock', ['time']).catch(() => undefined)) ?? [];
    const lastRun = (saved as { time: number } | undefined)?.time ?? 0;
    if (lastRun > Date.now() && !agree(lastRun, Date.now())) {
      yield warning(
        `This machine's time is before the gateway's last run, at ${timestamp(lastRun)}.`,
        'Set the clock before the gateway starts. See docs/operator/clock.md.',
      );
    } else if (clocks.offsetsMs.size === 0) {
      yield skipped(`No server told its time. This machine has ${timestamp(Date.now())}.`);
    } else if (off.length === 0) {
      yield ok(
        `Every server that told its time is within ${NOTABLE_MS / SECOND_MS} s of this machine.`,
      );
    }
  },
};
