import { scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { type EndpointEvent, ENDPOINTS_FOLD, type EndpointSet } from './endpoint.decider.js';

function nextBacklogAt({ backlogs: [first] = [] }: EndpointSet): number | undefined {
  return first && Date.parse(first.dueAt);
}

export const BACKLOGS: Projection<EndpointSet, EndpointEvent> = {
  name: 'webhook-backlogs',
  keepFinishedMs: 0,
  fold: ENDPOINTS_FOLD,
  timer: { lane: ({ latest }) => scopeKey(latest), dueAt: nextBacklogAt },
  merchantOf: ({ latest }) => latest.merchantId,
};
