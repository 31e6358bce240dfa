import { expect, it } from 'vitest';
import { OutcomeUnknown } from '#libs/channels';
import { ChannelHealth } from './channel-health.js';
import { evolve, type HealthDay, type HealthEvent } from './health.state.js';

const OWNER = { merchantId: 'm_1', livemode: true };

/** In a story, `x` is a call with no answer, `o` one with an answer, and `|` a write to the log. */
async function healthAfter(story: string) {
  const log: HealthEvent[] = [];
  let write = async () => {};
  const days = {
    load: async (id: string) =>
      id.endsWith('2026-05-27') ? log.reduce<HealthDay | undefined>(evolve, undefined) : undefined,
    execute: async (_: string, decide: () => HealthEvent[]) => log.push(...decide()),
  };
  const health = new ChannelHealth(
    { repository: () => days } as any,
    { repeat: (_name, _everyMs, work) => (write = work) } as any,
    { counter: () => ({ inc() {} }), histogram: () => ({ observe() {} }) } as any,
    { accountsOf: async () => ({ accounts: [{ channel: 'alipay' }] }) } as any,
    {} as any,
    { now: () => Date.parse('2026-05-27T09:30:00Z') } as any,
    { warn() {} } as any,
  );
  for (const step of story) {
    const error = step === 'x' ? new OutcomeUnknown('Timed out.') : undefined;
    if (step === '|') await write();
    else health.record(OWNER, 'alipay', { operation: 'query', durationMs: 1, error });
  }
  return { ...(await health.of(OWNER, 'alipay')), log };
}

it.each([
  ['xxx', 'down'],
  ['xx|x', 'down'],
  ['xoxxx|', 'down'],
  ['xxxo', 'degraded'],
  ['xoxox', 'degraded'],
  ['xoxox|', 'degraded'],
  ['xxx|ox', 'degraded'],
])('is down only after three calls in a row with no answer: %s is %s', async (story, status) => {
  const unknown = story.replace(/[^x]/g, '').length;
  expect(await healthAfter(story)).toMatchObject({ status, errors: { unknown } });
});

it('writes sums, however often the channel fails and recovers', async () => {
  expect((await healthAfter(`${'xo'.repeat(50)}xx|`)).log).toMatchObject([
    { type: 'ChannelErrorsSeen', count: 50 },
    { type: 'ChannelRecovered' },
    { type: 'ChannelErrorsSeen', count: 2 },
  ]);
});
