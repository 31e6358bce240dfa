import { ADMIN_TOKEN } from './gateway.js';

/** The value of the first series whose name, after `itpay_`, and labels start like that. */
export async function metricOf(gateway: { url: string }, start: string) {
  const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
  const text = await (await fetch(`${gateway.url}/metrics`, { headers })).text();
  const line = text.split('\n').find((candidate) => candidate.startsWith(`itpay_${start}`));
  return Number(line?.split(' ').at(-1));
}
