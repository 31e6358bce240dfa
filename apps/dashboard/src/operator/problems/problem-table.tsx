import type { ReactNode } from 'react';
import { LIVE_MS } from '../../api/hooks.js';
import { Empty } from '../../ui/states.js';
import { PagedTable } from '../../ui/table.js';
import { Id, Time } from '../../ui/values.js';
import { MODE_NAMES } from '../../ui/terms.js';
import { MerchantLink } from '../merchants/merchant-link.js';
import { type Outcome, RemedyButtons } from './remedy-buttons.js';
import { type Problem, PROBLEMS_PATH } from './summary.js';
import { CAUSES, KINDS, WORDS } from './wording.js';

export function Owner({ of }: { of: Pick<Problem, 'merchant_id' | 'merchant_name'> }): ReactNode {
  if (!of.merchant_id) return <span className="soft">{WORDS.nobody}</span>;
  return <MerchantLink id={of.merchant_id} name={of.merchant_name ?? of.merchant_id} />;
}

function Subject({ problem }: { problem: Problem }): ReactNode {
  return (
    <div className="problem">
      {KINDS[problem.kind]}{' '}
      {problem.livemode === false && <span className="badge">{MODE_NAMES.test}</span>}{' '}
      {problem.status === 'retrying' && <span className="badge busy">{WORDS.retrying}</span>}
      {/* A delivery's subject is its type, which its cause tells better. */}
      {problem.subject && problem.kind !== 'failed_delivery' && (
        <bdi className="line">{problem.subject}</bdi>
      )}
      <small className="line">
        <Id id={problem.object_id} />
      </small>
    </div>
  );
}

interface Props {
  query: { kind?: string; mode?: string; merchant_id?: string };
  onDone: (outcome: Outcome) => void;
}

export function ProblemTable({ query, onDone }: Props): ReactNode {
  return (
    <PagedTable<Problem>
      path={PROBLEMS_PATH}
      query={query}
      limit={10}
      everyMs={LIVE_MS}
      keyOf={({ kind, id }) => kind + id}
      empty={<Empty title={WORDS.noneMatch} />}
      columns={{
        ...(!query.merchant_id && {
          [WORDS.merchant]: (problem: Problem) => <Owner of={problem} />,
        }),
        [WORDS.problem]: (problem) => <Subject problem={problem} />,
        [WORDS.cause]: ({ reason }) => (
          <div className="problem">{CAUSES[reason] ?? <span lang="en">{reason}</span>}</div>
        ),
        [WORDS.since]: ({ since }) => <Time at={since} />,
        Actions: ({ kind, id, object_id: name, remedies }) => (
          <RemedyButtons target={{ kind, id }} name={name} remedies={remedies} onDone={onDone} />
        ),
      }}
    />
  );
}
