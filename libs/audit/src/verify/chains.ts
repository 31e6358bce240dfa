import { CHAIN_START } from '#libs/runtime/event-sourcing';
import { isCheckpoint } from '../checkpoints/checkpoint.js';
import type { Findings } from './findings.js';
import type { LogIndex, IndexedEvent } from './log-index.js';

/**
 * Checks that each event follows from the one before it in its stream, and returns the number of
 * streams. It runs after the checkpoints, which know better which end of a broken link changed.
 */
export function checkChains(index: LogIndex, findings: Findings): number {
  let streams = 0;
  let last: IndexedEvent | undefined;
  for (const event of index.byStream()) {
    const before = last?.stream === event.stream ? last : undefined;
    if (!before) streams++;
    if (event.revision === before?.revision) {
      findings.about(event, event.place, 'inserted', 'is in the log twice.');
      continue;
    }
    if (!isCheckpoint(event)) checkLink(before, event, index, findings);
    last = event;
  }
  return streams;
}

function checkLink(
  before: IndexedEvent | undefined,
  event: IndexedEvent,
  index: LogIndex,
  findings: Findings,
): void {
  const { stream, revision, place } = event;
  const expected = (before?.revision ?? -1) + 1;
  if (revision > expected) {
    const what = `was removed: its stream goes on at revision ${revision}.`;
    findings.about({ stream, revision: expected }, place - 0.5, 'removed', what);
  } else if (event.previousHash === (before?.hash ?? CHAIN_START) && revision === expected) {
    if (before && before.place > place && !findings.names(before)) {
      findings.about(event, place, 'moved', 'was moved: it precedes the event that it follows.');
    }
  } else if (!before) {
    findings.about(event, place, 'altered', 'was altered: it is not how a stream begins.');
  } else if (!findings.names(before) && !findings.names(event)) {
    const next = index.find({ stream, revision: revision + 1 });
    // An edit to an event's own link breaks the next link too.
    if (index.isVouchedFor(before) || (next && next.previousHash !== event.hash)) {
      const what = 'was altered: it does not follow from the event before it.';
      findings.about(event, place, 'altered', what);
    } else {
      const what = `was altered, or the link in revision ${revision} was: the two do not fit.`;
      findings.about(before, before.place, 'altered', what);
    }
  }
}
