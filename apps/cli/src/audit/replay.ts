import { pipeline } from 'node:stream/promises';
import { isDeepStrictEqual } from 'node:util';
import {
  parseEndTime,
  type History,
  locate,
  openExport,
  replay,
  type Step,
  textIn,
} from '#libs/audit';
import type { Environment } from '#libs/runtime/settings';
import { count } from '../operate/progress.js';
import { SERVICES } from '../services.js';
import { openLiveStore } from './live-store.js';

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

/** Resolves false if the events shown do not form a chain, or their stream was deleted. */
export async function replayObject(
  id: string,
  { at, from, json }: ReplayOptions,
  environment: Environment,
): Promise<boolean> {
  const untilMs = at === undefined ? undefined : parseEndTime(at);
  const history = await historyOf(id, from, environment);
  const { stream, events, related, isDeleted } = history;
  let problems = 0;

  function* output(): Generator<string> {
    let before: Step | undefined;
    let shown = 0;
    for (const step of replay(history, FOLDS, untilMs)) {
      yield json ? `${JSON.stringify({ stream, ...step })}\n` : describe(stream, step, before);
      if (step.problem) problems++;
      before = step;
      shown++;
    }
    if (json) return;
    const until = untilMs === undefined ? '' : `, up to ${new Date(untilMs).toISOString()}`;
    yield `${shown} of ${count(events.length, 'event')} of ${stream}${until}.\n`;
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
): Promise<History> {
  if (file !== undefined) return locate(await openExport(file), id);
  await using live = await openLiveStore(environment);
  return await locate(live.log, id, live.namespace);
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
