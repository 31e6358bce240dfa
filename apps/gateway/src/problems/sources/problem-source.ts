import type { ProblemKind } from '#libs/contracts';
import type { Problem } from '#libs/domain/problems';
import type { PageRequest } from '#libs/ports';
import type { Page } from '#libs/runtime/event-sourcing';

export const GAP_REASONS = ['service_down', 'read_model_unavailable', 'too_many'] as const;

export type GapReason = (typeof GAP_REASONS)[number];

/** `id` is unique within the kind, and is what a repair names. */
export type ListedProblem = Problem & { id: string };

/** A problem of no mode counts as live. */
export interface ProblemFilter {
  livemode: boolean;
  merchantId?: string;
}

/** One merchant's problems of one kind in one mode. */
export interface Tally extends ProblemFilter {
  kind: ProblemKind;
  count: number;
  /** When the oldest began. */
  since: string;
}

/** Where the problems of one kind are found. Each method rejects with `Unavailable` if it cannot tell. */
export interface ProblemSource {
  readonly kind: ProblemKind;
  /** Newest first, unless the request is `ascending`. */
  page(filter: ProblemFilter, request: PageRequest): Promise<Page<ListedProblem>>;
  tallies(): Promise<Tally[]>;
  /** Undefined if it is not stuck, or no longer. */
  find(id: string): Promise<ListedProblem | undefined>;
  /** Why there may be more problems than it gives. */
  gap(): Promise<GapReason | undefined>;
}
