import type { WebhookCallView } from './log.dto.js';

/** Short, because an answer may quote a secret cut off, or broken up by its own escaping. */
const QUOTE_LENGTH = 8;

/** Drops each answer that quotes a part of the body which the reader is not `shown`. */
export function withholdEchoes(calls: WebhookCallView[], body: string, shown: string): void {
  const results = calls.flatMap(({ attempt_log, resends }) => [
    ...attempt_log,
    ...resends.flatMap(({ result }) => result ?? []),
  ]);
  const visible = new Set(piecesOf(shown));
  const hidden = new Set(piecesOf(body).filter((piece) => !visible.has(piece)));
  for (const result of results) {
    const isEcho = piecesOf(result.response_excerpt ?? '').some((piece) => hidden.has(piece));
    if (isEcho) result.response_excerpt = undefined;
  }
}

function piecesOf(text: string): string[] {
  return Array.from({ length: Math.max(0, text.length - QUOTE_LENGTH + 1) }, (_, start) =>
    text.slice(start, start + QUOTE_LENGTH),
  );
}
