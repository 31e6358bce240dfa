import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useRead, useAccount } from '../api/hooks.js';
import { type Kind, KINDS, kindsOf } from '../services/kinds.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/page.js';
import { type GuideState, useGuideState } from './guide-state.js';
import { Steps } from './steps.js';
import { WORDS } from './wording.js';
import './first-run.css';

/** Shown until this mode has had a sale or, to a merchant who follows it, until it is closed. */
export function FirstRun(): ReactNode {
  const state = useGuideState();
  const sales = useRead<List<unknown>>(
    '/payment-intents',
    { status: 'succeeded', limit: 1 },
    LIVE_MS,
  ).data;
  if (!sales) return null;
  const hasSold = sales.pagination.total > 0;
  if (hasSold && state.stage !== 'followed') return null;
  if (state.stage !== 'closed') return <Guide state={state} hasSold={hasSold} />;
  return (
    <div>
      <Button className="small" onClick={() => state.setStage('followed')}>
        {WORDS.showGuide}
      </Button>
    </div>
  );
}

function Guide({ state, hasSold }: { state: GuideState; hasSold: boolean }): ReactNode {
  const isLive = useAccount().mode === 'live';
  const services = useRead<List<Schemas['ServiceView']>>(
    '/services',
    { status: 'active', limit: 20 },
    LIVE_MS,
  ).data?.data;
  if (!services) return null;
  // Only a service with a listed price can be bought through its link.
  const priced = services.filter(
    ({ pricing }) => pricing.one_time?.[0] ?? pricing.subscription?.[0],
  );
  const kind = state.kind ?? priced.flatMap(kindsOf)[0] ?? 'files';
  return (
    <Card
      title={isLive ? WORDS.goLive : WORDS.firstSale}
      actions={
        <Button className="small" onClick={() => state.setStage('closed')}>
          {hasSold ? WORDS.closeGuide : WORDS.hideGuide}
        </Button>
      }
    >
      <div className="stack">
        <fieldset className="kinds">
          <legend>{WORDS.question}</legend>
          {(Object.keys(KINDS) as Kind[]).map((one) => (
            <label key={one} className="check">
              <input
                type="radio"
                name="sells"
                checked={one === kind}
                onChange={() => state.follow(one)}
              />
              <span>
                <strong>{WORDS.kinds[one].answer}</strong>
                <small className="line">{WORDS.kinds[one].example}</small>
              </span>
            </label>
          ))}
        </fieldset>
        <Steps
          kind={kind}
          service={priced.find((service) => kindsOf(service).includes(kind))}
          onFollow={() => state.follow(kind)}
        />
      </div>
    </Card>
  );
}
