import { expect } from 'vitest';
import { outcome } from './api.js';
import type { TestGateway } from './gateway.js';

/** A request under way, the `outcome` it must have, and what its message must name. */
export type Refused = [
  reply: Promise<{ status: number; body: any }>,
  outcome: string,
  named?: string,
];

/**
 * Each request gets its error and appends nothing. Events are traced by request id, since the work
 * of earlier requests may still be adding to the log.
 */
export async function expectRefused(gateway: TestGateway, ...cases: Refused[]) {
  const replies = await Promise.all(cases.map(([reply]) => reply));
  for (const [index, [, expected, named = '']] of cases.entries()) {
    const reply = replies[index]!;
    const label = `case ${index}: ${JSON.stringify(reply.body).slice(0, 300)}`;
    expect.soft(outcome(reply), label).toBe(expected);
    expect.soft(reply.body, label).toMatchObject({
      error: { message: expect.stringContaining(named) },
      request_id: expect.stringMatching(/^req_/),
    });
  }
  const requestIds = new Set(replies.map(({ body }) => body.request_id));
  const events = await gateway.installation.events();
  expect(events.filter(({ metadata }) => requestIds.has(metadata.correlationId))).toEqual([]);
}
