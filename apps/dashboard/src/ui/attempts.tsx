import type { ReactNode } from 'react';
import type { Status } from './statuses.js';
import { Table } from './table.js';
import { TERMS } from './terms.js';
import { Badge, Time } from './values.js';
import { WORDS } from './wording.js';

interface Outcome {
  status: Status;
  attempted_at: string;
  duration_ms: number;
}

interface Props<Result> {
  of: {
    attempt_log: Result[];
    resends: { status: Status; requested_at: string; result?: Result }[];
  };
  /** What the screen's button calls a resend. */
  resendName: string;
  /** What became of it, and the other server's own words. */
  answerOf: (result: Result) => [summary?: ReactNode, excerpt?: string];
}

/** The attempts and resends of a webhook or a mail, oldest first. */
export function AttemptTable<Result extends Outcome>({
  of,
  resendName,
  answerOf,
}: Props<Result>): ReactNode {
  const tries = [
    ...of.attempt_log.map((result, at) => ({
      name: WORDS.attempt(at + 1),
      status: result.status,
      at: result.attempted_at,
      result,
    })),
    ...of.resends.map(({ status, result, requested_at }) => ({
      name: resendName,
      status,
      at: result?.attempted_at ?? requested_at,
      result,
    })),
  ].sort((a, b) => a.at.localeCompare(b.at));
  return (
    <Table
      rows={tries}
      columns={{
        [WORDS.try]: ({ name }) => name,
        [WORDS.outcome]: ({ status }) => <Badge status={status} of="message" />,
        [WORDS.answer]: ({ result }) => {
          const [summary, excerpt] = result ? answerOf(result) : [];
          return (
            summary && (
              <span>
                {summary}
                <small className="line" lang="en">
                  {excerpt}
                </small>
              </span>
            )
          );
        },
        [TERMS.took]: ({ result }) => result && WORDS.milliseconds(result.duration_ms),
        [TERMS.time]: ({ at }) => <Time at={at} />,
      }}
    />
  );
}
