import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { useCan } from '../../api/hooks.js';
import { useParam } from '../../ui/address.js';
import { useFilter } from '../../ui/fields.js';
import { Card, Page } from '../../ui/page.js';
import { Loaded } from '../../ui/states.js';
import { Table } from '../../ui/table.js';
import { Time } from '../../ui/values.js';
import { MODE_NAMES } from '../../ui/terms.js';
import { MENU } from '../shell/wording.js';
import { Gaps, NoProblems } from './gaps.js';
import { MerchantProblems } from './merchant-problems.js';
import { Owner, ProblemTable } from './problem-table.js';
import { type Outcome, OutcomeNotice } from './remedy-buttons.js';
import { type Kind, problemsOf, type Summary, useSummary } from './summary.js';
import { ADVICE, KINDS, WORDS } from './wording.js';

const MERCHANTS_SHOWN = 20;

function StuckMerchants({ summary: { merchants } }: { summary: Summary }): ReactNode {
  const mayMend = useCan('repairs:write');
  return (
    <Card title={WORDS.stuckMerchants}>
      <Table
        rows={merchants.slice(0, MERCHANTS_SHOWN)}
        keyOf={({ merchant_id: id }) => id ?? ''}
        columns={{
          [WORDS.merchant]: (merchant) => <Owner of={merchant} />,
          [MENU.problems]: ({ counts, live }) => (
            <div className="row">
              {counts.map(({ kind, count }) => (
                <span key={kind} className={`badge ${live > 0 ? 'bad' : 'warn'}`}>
                  {WORDS.counted(KINDS[kind], count)}
                </span>
              ))}
              {live === 0 && <span className="badge">{MODE_NAMES.test}</span>}
            </div>
          ),
          [WORDS.since]: ({ since }) => <Time at={since} />,
          Actions: ({ merchant_id: id }) =>
            id && (
              <Link href={`/problems?merchant=${id}`}>{mayMend ? WORDS.mend : WORDS.view}</Link>
            ),
        }}
      />
      {merchants.length > MERCHANTS_SHOWN && (
        <p className="soft">{WORDS.andMore(merchants.length - MERCHANTS_SHOWN)}</p>
      )}
    </Card>
  );
}

function EveryProblem({ onDone }: { onDone: (outcome: Outcome) => void }): ReactNode {
  const [kind, kindControl] = useFilter('kind', WORDS.anyKind, KINDS);
  const [mode, modeControl] = useFilter('mode', WORDS.bothModes, MODE_NAMES);
  return (
    <Card title={WORDS.everyProblem} actions={[kindControl, modeControl]}>
      {kind && <p className="soft">{ADVICE[kind as Kind]}</p>}
      <ProblemTable query={{ kind, mode }} onDone={onDone} />
    </Card>
  );
}

/** Needs no scope but `repairs`, so the merchant's name comes from the summary. */
function OfMerchant({ id }: { id: string }): ReactNode {
  const { data } = useSummary();
  const found = data && problemsOf(data, id)?.merchant_name;
  // It outlasts the merchant's last problem.
  const [name, setName] = useState(id);
  if (found && found !== name) setName(found);
  return (
    <Page title={MENU.problems} back={['/problems', WORDS.allMerchants]}>
      <MerchantProblems id={id} title={name} />
    </Page>
  );
}

function OfEveryone(): ReactNode {
  const [outcome, setOutcome] = useState<Outcome>();
  return (
    <Page title={MENU.problems}>
      <Loaded query={useSummary()}>
        {(summary) => (
          <>
            <Gaps summary={summary} />
            {summary.total > 0 && <StuckMerchants summary={summary} />}
            <OutcomeNotice outcome={outcome} />
            {summary.total > 0 ? (
              <EveryProblem onDone={setOutcome} />
            ) : (
              <Card>
                <NoProblems summary={summary} />
              </Card>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

export function Problems(): ReactNode {
  const [id] = useParam('merchant');
  return id ? <OfMerchant key={id} id={id} /> : <OfEveryone />;
}
