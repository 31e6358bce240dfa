import { type ReactNode, useState } from 'react';
import { Card } from '../../ui/page.js';
import { Loaded } from '../../ui/states.js';
import type { PanelProps } from '../merchants/panel.js';
import { MENU } from '../shell/wording.js';
import { Gaps, NoProblems } from './gaps.js';
import { ProblemTable } from './problem-table.js';
import { type Outcome, OutcomeNotice, RemedyButtons } from './remedy-buttons.js';
import { problemsOf, useSummary } from './summary.js';
import { ADVICE, KINDS, WORDS } from './wording.js';
import './problems.css';

/** One merchant's problems: each kind with its remedy, and then one by one. */
export function MerchantProblems({ id, title }: { id: string; title: string }): ReactNode {
  const [outcome, setOutcome] = useState<Outcome>();
  return (
    <Card title={title}>
      <Loaded query={useSummary()}>
        {(summary) => {
          const counts = problemsOf(summary, id)?.counts;
          return (
            <div className="stack">
              <Gaps summary={summary} />
              <OutcomeNotice outcome={outcome} />
              {counts?.map(({ kind, count, remedies }) => {
                const name = WORDS.counted(KINDS[kind], count);
                return (
                  <div key={kind} className="problem-kind" role="group" aria-label={KINDS[kind]}>
                    <div>
                      <strong>{name}</strong>
                      <p className="soft">{ADVICE[kind]}</p>
                    </div>
                    <RemedyButtons
                      target={{ kind, merchant_id: id }}
                      name={name}
                      remedies={remedies}
                      onDone={setOutcome}
                    />
                  </div>
                );
              })}
              {counts ? (
                <ProblemTable query={{ merchant_id: id }} onDone={setOutcome} />
              ) : (
                <NoProblems summary={summary} />
              )}
            </div>
          );
        }}
      </Loaded>
    </Card>
  );
}

export function ProblemsPanel({ merchant }: PanelProps): ReactNode {
  return <MerchantProblems id={merchant.id} title={MENU.problems} />;
}
