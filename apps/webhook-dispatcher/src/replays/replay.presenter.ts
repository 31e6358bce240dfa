import { eventIdOf } from '../calls/call.decider.js';
import type { WebhookReplayView } from './replay.dto.js';
import type { Replay } from './replays.js';

export function presentReplay({
  replayId,
  callIds,
  nextSince,
  livemode,
  requestedAt,
}: Replay): WebhookReplayView {
  return {
    id: replayId,
    count: callIds.length,
    event_ids: [...new Set(callIds.map((callId) => eventIdOf({ callId })))],
    next_since: nextSince,
    livemode,
    created: requestedAt,
    created_at: requestedAt,
  };
}
