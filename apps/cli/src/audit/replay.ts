import { pipeline } from 'node:stream/promises';
import { isDeepStrictEqual } from 'node:util';
import {
  buyerOf,
  parseEndTime,
  type History,
  type KeyUse,
  locate,
  openExport,
  replay,
  type ReplayedBuyer,
  type Step,
  textIn,
} from '#libs/audit';
import { BuyerKey, KeyStore } from '#libs/domain/buyers';
import { messageOf } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { count } from '../operate/progress.js';
import { SERVICES } from '../services.js';
import { type LiveStore, openLiveStore } from './live-store.js';

export interface ReplayOptions {
  at?: string;
  from?: string;
  json?: boolean;
}

/** Where several fold one category, the first is that of the service which writes it. */
const FOLDS = Object.values(SERVICES).flatMap(({ projections, folds = [] }) => [
  ...folds,
  ...projections.map(({ fold }) => fold),
]);

const BUYER_NOTES = {
  sealed: "are sealed. To see them, replay from the gateway's own store, with its master key",
  erased: 'were erased with their key',
  key_missing:
    'are sealed under a key that is missing. `itpay audit verify` fails unless it was erased',
};

/** Resolves false if the events shown do not form a chain, or their stream was deleted. */
export async function replayObject(
  id: string,
  { at, from, json }: ReplayOptions,
  environment: Environment,
): Promise<boolean> {
  const untilMs = at === undefined ? undefined : parseEndTime(at);
  const { history, buyer } = await historyOf(id, from, environment);
  const { stream, events, related, isDeleted } = history;
  let problems = 0;

  function* output(): Generator<string> {
    let before: Step | undefined;
    let shown = 0;
    for (const step of replay(history, FOLDS, untilMs, buyer)) {
      yield json ? `${JSON.stringify({ stream, ...step })}\n` : describe(stream, step, before);
      if (step.problem) problems++;
      before = step;
      shown++;
    }
    if (json) return;
    const until = untilMs === undefined ? '' : `, up to ${new Date(untilMs).toISOString()}`;
    yield `${shown} of ${count(events.length, 'event')} of ${stream}${until}.\n`;
    if (buyer && buyer.status !== 'shown')
      yield `The buyer's address, ids, metadata and custom fields ${BUYER_NOTES[buyer.status]}.\n`;
    if (related.length > 0) yield `See also ${related.join(', ')}.\n`;
    if (problems > 0 || isDeleted) yield 'This stream is damaged. Run `itpay audit verify`.\n';
  }

  await pipeline(output(), process.stdout, { end: false });
  if (isDeleted) console.error(`DAMAGED: ${stream} was deleted or truncated in the event store.`);
  return problems === 0 && !isDeleted;
}

async function historyOf(
  id: string,
  file: string | undefined,
  environment: Environment,
): Promise<{ history: History; buyer?: ReplayedBuyer }> {
  if (file !== undefined) {
    const history = await locate(await openExport(file), id);
    return { history, buyer: await buyerOf(history) };
  }
  await using live = await openLiveStore(environment);
  const history = await locate(live.log, id, live.namespace);
  return { history, buyer: await buyerOf(history, (use) => findKey(live, use)) };
}

/** The history is worth showing even while the blob store is down. */
async function findKey(live: LiveStore, { owner, id }: KeyUse): Promise<BuyerKey | undefined> {
  try {
    const keyring = live.keyring();
    if (!keyring) return undefined;
    const blobs = await live.buyerKeys();
    const stored = blobs && (await new KeyStore(blobs, keyring).read(owner, id));
    return new BuyerKey(keyring, id, stored?.material);
  } catch (error) {
    console.error(`The buyer's key ${id} cannot be read. ${messageOf(error)}`);
    return undefined;
  }
}

/** A star marks each part of the state that the event changed. */
function describe(stream: string, step: Step, before: Step | undefined): string {
  const { revision, type, data, metadata, state, problem } = step;
  const origin = `${textIn(metadata.recordedAt) ?? '?'}  by ${textIn(metadata.actor) ?? '?'}`;
  const lines = [`${stream}@${revision}  ${type}  ${origin}`];
  if (problem) lines.push(`  DAMAGED: ${problem}`);
  lines.push(`  event: ${JSON.stringify(data)}`);
  if (state) lines.push('  state:');
  for (const [field, value] of Object.entries(state ?? {})) {
    const mark = isDeepStrictEqual(value, before?.state?.[field]) ? ' ' : '*';
    lines.push(`  ${mark} ${field}: ${JSON.stringify(value)}`);
  }
  return `${lines.join('\n')}\n\n`;
}
