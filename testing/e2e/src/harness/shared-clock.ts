import { afterAll } from 'vitest';
import { DAY_MS, HOUR_MS } from '#libs/kernel';
import { startAlipay, startScb, startWeChat } from '#testing/channel-simulators';
import { useGateway } from './gateway.js';

/** Tomorrow in Beijing, which is far from midnight in UTC and Bangkok too. */
export const NOON = Math.ceil(Date.now() / DAY_MS) * DAY_MS + 4 * HOUR_MS;

/** A gateway and each channel's simulator, whose clocks move together. */
export async function useSharedClock() {
  let clockShiftMs = 0;
  const clock = { now: () => Date.now() + clockShiftMs };
  const [alipay, wechat, promptpay] = await Promise.all([
    startAlipay(clock),
    startWeChat(clock),
    startScb(clock),
  ]);
  const simulators = { alipay, wechat, promptpay };
  afterAll(() => Promise.all(Object.values(simulators).map((simulator) => simulator.stop())));
  const urls = Object.entries(simulators).map(([name, { url }]) => `${name}=${url}`);
  const gateway = useGateway({ ITPAY_CHANNEL_URLS: urls.join() });

  async function restartAt(time: number) {
    await gateway.stop();
    clockShiftMs = time - Date.now();
    await gateway.start({ clockShiftMs });
  }
  return { gateway, simulators, restartAt };
}
