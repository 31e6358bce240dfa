import { DAY_MS, HOUR_MS } from '#libs/kernel';
import { useGateway } from './gateway.js';
import { useSimulators } from './live-channels.js';

/** Tomorrow in Beijing, which is far from midnight in UTC and Bangkok too. */
export const NOON = Math.ceil(Date.now() / DAY_MS) * DAY_MS + 4 * HOUR_MS;

/** A gateway and each channel's simulator, whose clocks start at `NOON` and move together. */
export async function useSharedClock() {
  let clockShiftMs = NOON - Date.now();
  const { simulators, env } = await useSimulators({ now: () => Date.now() + clockShiftMs });
  const gateway = useGateway(
    { ITPAY_CHANNEL_URLS: env.ITPAY_CHANNEL_URLS },
    undefined,
    clockShiftMs,
  );

  async function restartAt(time: number) {
    await gateway.stop();
    clockShiftMs = time - Date.now();
    await gateway.start({ clockShiftMs });
  }
  return { gateway, simulators, restartAt };
}
