import { withoutSecrets } from '#libs/runtime/http';
import type { WebhookCallView } from './log.dto.js';

/** Short, because an answer may quote a secret cut off, or broken up by its own escaping. */
const QUOTE_LENGTH = 8;

/**
 * Drops each endpoint's answer that quotes a secret of the event which these permissions may not see.
 * The event's own secret fields are removed later, as on every route.
 */
export function redactExcerpts(
  calls: WebhookCallView[],
  event: object,
  permissions: string[],
): void {
  const body = JSON.stringify(event);
  const shown = JSON.stringify(withoutSecrets(event, permissions, 'webhooks'));
  if (shown === body) return;
  const results = calls.flatMap(({ attempt_log, resends }) => [
    ...attempt_log,
    ...resends.flatMap(({ result }) => result ?? []),
  ]);
  const visible = new Set(piecesOf(shown));
  const hidden = new Set(piecesOf(body).filter((piece) => !visible.has(piece)));
  for (const result of results) {
    const quotesSecret = piecesOf(result.response_excerpt ?? '').some((piece) => hidden.has(piece));
    if (quotesSecret) result.response_excerpt = undefined;
  }
}

function piecesOf(text: string): string[] {
  return Array.from({ length: Math.max(0, text.length - QUOTE_LENGTH + 1) }, (_, start) =>
    text.slice(start, start + QUOTE_LENGTH),
  );
}
