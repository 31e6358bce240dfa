import type { ReactNode } from 'react';
import { Table } from './table.js';
import { Badge, Time } from './values.js';

interface Outcome {
  status: string;
  attempted_at: string;
  duration_ms: number;
}

interface Props<Result> {
  of: {
    attempt_log: Result[];
    resends: { status: string; requested_at: string; result?: Result }[];
  };
  /** What the screen's button calls a resend. */
  resendName: string;
  /** What became of it, and the other server's own words. */
  answerOf: (result: Result) => [summary?: string, excerpt?: string];
}

/** The attempts and resends of a webhook or a mail, oldest first. */
export function AttemptTable<Result extends Outcome>({
  of,
  resendName,
  answerOf,
}: Props<Result>): ReactNode {
  const tries = [
    ...of.attempt_log.map((result, at) => ({
      name: `Attempt ${at + 1}`,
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
        Try: ({ name }) => name,
        Outcome: ({ status }) => <Badge status={status} />,
        Answer: ({ result }) => {
          const [summary, excerpt] = result ? answerOf(result) : [];
          return (
            summary && (
              <span>
                {summary}
                <small className="line">{excerpt}</small>
              </span>
            )
          );
        },
        Took: ({ result }) => result && `${result.duration_ms} ms`,
        Time: ({ at }) => <Time at={at} />,
      }}
    />
  );
}
