/** Which appends a fault is for. With neither part, it is for all. */
export interface AppendMatch {
  /** One of its events has this type. */
  type?: string;
  /** The stream's name contains this. */
  stream?: string;
}

export interface AppendSummary {
  stream: string;
  proposals: { type: string }[];
}

/** The faults that a test has ordered for calls to come. */
export class Faults {
  answersToLose = 0;
  busyAnswers = 0;
  readsToStall = 0;
  /** Calls for appends that were opened before this time ignore all that they are sent. */
  appendCallsSilentBefore = 0;
  stallsFilteredReads = false;
  /** Commits stop at the first such append. */
  holdCommitsFrom: AppendMatch | undefined;
  /** Such appends wait in `queued`, short of the writer. */
  holdAppends: AppendMatch | undefined;
  readonly queued: (() => void)[] = [];

  /** Uses up one of those faults, if any is left. */
  take(fault: 'answersToLose' | 'busyAnswers' | 'readsToStall'): boolean {
    if (this[fault] === 0) return false;
    this[fault] -= 1;
    return true;
  }
}

export function matches(match: AppendMatch | undefined, append: AppendSummary): boolean {
  return (
    match !== undefined &&
    append.stream.includes(match.stream ?? '') &&
    append.proposals.some(({ type }) => type === (match.type ?? type))
  );
}
