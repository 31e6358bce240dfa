import type { PublicJwk } from '#libs/protocol';
import type { Keyring } from '#libs/runtime/secrets';
import { KeyInventory } from '../buyers/key-inventory.js';
import { isCheckpoint } from '../checkpoints/checkpoint.js';
import { type AuditedLog, hashOf, type LogReader, whyUnreadable } from '../log.js';
import { checkBuyerKeys, type StoredKeys } from './buyer-keys.js';
import { checkChains } from './chains.js';
import { CheckpointVerifier } from './checkpoints.js';
import { type Finding, Findings } from './findings.js';
import { checkStreamsAreShown } from './hidden-streams.js';
import { type IndexedEvent, LogIndex } from './log-index.js';
import { checkReadModels, type ReadModels } from './read-models.js';
import { ReceiptVerifier } from './receipts.js';

export interface Audit {
  log: AuditedLog;
  keys: PublicJwk[];
  /** The live store, if it is one in which streams can be deleted. */
  server?: LogReader;
  /** The JWS of each checkpoint that the auditor has kept. */
  held?: string[];
  /** Opens the receipt secrets, for the HMACs. */
  keyring?: Keyring;
  readModels?: ReadModels;
  buyerKeys?: StoredKeys;
  onProgress?: (events: number) => void;
}

export interface Verdict {
  ok: boolean;
  events: number;
  streams: number;
  checkpoints: number;
  latest_checkpoint: { number: number; created_at: string } | null;
  /** Events newer than the latest checkpoint. */
  uncovered_events: number;
  held_checkpoints: number;
  receipts: number;
  receipt_hmacs: number;
  /** Null where there were no read models to compare. */
  read_model_documents: number | null;
  /** Null where the buyers' keys were not looked for. */
  buyer_keys: number | null;
  total_findings: number;
  /** The earliest ones, in the log's order. */
  findings: Finding[];
}

/** Reads the log once. The checks then run from the strongest evidence to the weakest. */
export async function verifyLog(audit: Audit): Promise<Verdict> {
  const { log, keys, held = [], keyring, readModels, buyerKeys, onProgress } = audit;
  using index = new LogIndex();
  const findings = new Findings(index);
  const coverage = new CheckpointVerifier(index, findings, keys);
  const receipts = new ReceiptVerifier(index, findings, keys, keyring);
  const inventory = new KeyInventory();

  const events = log.events();
  let next = await events.next();
  try {
    for (; !next.done; next = await events.next()) {
      const event = next.value;
      const seen = index.add(event, hashOf(event));
      if (seen.previousHash === null) {
        const why = event.unreadable ? ` ${event.unreadable}.` : '';
        findings.about(event, seen.place, 'altered', `was altered: it is not a whole event.${why}`);
      } else if (event.hash !== undefined && event.hash !== seen.hash) {
        findings.about(event, seen.place, 'altered', 'was altered: its line gives another hash.');
      }
      const why = whyUnreadable(event);
      if (why) index.note('unreadable', seen.place, { ...seen, why });
      if (isCheckpoint(event)) coverage.admit(event, seen);
      else receipts.admit(event, seen);
      if (buyerKeys) inventory.add(event);
      onProgress?.(seen.place);
    }
  } finally {
    await events.return(undefined);
  }

  coverage.check(held);
  if (audit.server) await checkStreamsAreShown(audit.server, index, findings);
  const streams = checkChains(index, findings);
  receipts.check();
  for (const { why, ...event } of index.notes<IndexedEvent & { why: string }>('unreadable')) {
    findings.about(event, event.place, 'unreadable', `cannot be read. ${why}.`);
  }
  const documents = readModels ? await checkReadModels(readModels, index, findings) : null;
  const keysChecked = buyerKeys ? await checkBuyerKeys(buyerKeys, inventory, findings) : null;
  const { counts } = index;
  if (next.value !== undefined && next.value !== counts.events) {
    const message = `The export was made with ${next.value} events, but holds ${counts.events}.`;
    findings.add(Infinity, { kind: next.value > counts.events ? 'removed' : 'inserted', message });
  }

  const latest = coverage.latest?.claims;
  return {
    ok: findings.total === 0,
    events: counts.events,
    streams,
    checkpoints: coverage.checkpoints,
    latest_checkpoint: latest ? { number: latest.number, created_at: latest.created_at } : null,
    uncovered_events: coverage.uncovered(),
    held_checkpoints: held.length,
    receipts: receipts.checked,
    receipt_hmacs: receipts.hmacsChecked,
    read_model_documents: documents,
    buyer_keys: keysChecked,
    total_findings: findings.total,
    findings: findings.list(),
  };
}
