import type { ProblemKind } from '#libs/contracts';
import { sha256Hex } from '#libs/kernel';
import type { AnyProjection, IndexEntry, Projection } from '#libs/runtime/event-sourcing';
import type { Problem } from './problem.js';

/** 40 bits, which a score holds exactly. */
const SCORE_DIGITS = 10;

/** Stands for the merchant of a problem that names none. */
export const NO_MERCHANT = 'none';

export interface ProblemProjection<State extends object, Event> extends Projection<State, Event> {
  problems: { kinds: ProblemKind[]; of(state: State): Problem | undefined };
}

/** By when they began. Without a merchant, everyone's. */
export function problemIndex(kind: ProblemKind, livemode: boolean, merchantId = '*'): string {
  return `problems:${kind}:${livemode ? 'live' : 'test'}:${merchantId}`;
}

/**
 * All of one merchant's problems have the same score, and its id as their part. So a reader can step
 * from one stuck merchant to the next, however many problems each has.
 */
export function stuckMerchantsIndex(kind: ProblemKind): string {
  return `problems:${kind}:merchants`;
}

export function merchantScore(merchantId: string): number {
  return parseInt(sha256Hex(merchantId).slice(0, SCORE_DIGITS), 16);
}

/** Has a read model index its stuck streams for the operator. A sound stream gets no entry. */
export function withProblems<State extends object, Event>(
  projection: Projection<State, Event>,
  problems: ProblemProjection<State, Event>['problems'],
): ProblemProjection<State, Event> {
  return {
    ...projection,
    problems,
    indexes: (state) => [...(projection.indexes?.(state) ?? []), ...entriesOf(problems.of(state))],
  };
}

export function hasProblems(
  projection: AnyProjection,
): projection is ProblemProjection<object, never> {
  return 'problems' in projection;
}

function entriesOf(problem: Problem | undefined): IndexEntry[] {
  if (!problem) return [];
  const { kind, livemode = true, merchantId = NO_MERCHANT } = problem;
  const score = Date.parse(problem.since);
  return [
    { index: problemIndex(kind, livemode), score },
    { index: problemIndex(kind, livemode, merchantId), score },
    { index: stuckMerchantsIndex(kind), score: merchantScore(merchantId), part: merchantId },
  ];
}
