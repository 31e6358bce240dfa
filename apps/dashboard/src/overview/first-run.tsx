import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { CHANNEL_NAMES } from '#libs/web';
import { type List, LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { Card } from '../ui/page.js';

interface Step {
  title: string;
  text: string;
  isDone: boolean;
  action: ReactNode;
}

/** Shown until this mode has had a sale. Its steps tick themselves off. */
export function FirstRun(): ReactNode {
  const sales = useRead<List<unknown>>(
    '/payment-intents',
    { status: 'succeeded', limit: 1 },
    LIVE_MS,
  );
  return sales.data?.pagination.total === 0 && <Steps />;
}

function Steps(): ReactNode {
  const isLive = useAccount().mode === 'live';
  const services = useRead<List<Schemas['ServiceView']>>('/services', {
    status: 'active',
    limit: 1,
  }).data;
  const accounts = useRead<List<unknown>>('/channels').data;
  if (!services || !accounts) return null;
  const link = services.data[0]?.payment_link;
  const anyChannel = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(
    Object.values(CHANNEL_NAMES),
  );
  const connect: Step = {
    title: 'Connect a wallet',
    text: `Buyers pay straight into your own ${anyChannel} account.`,
    isDone: accounts.data.length > 0,
    action: (
      <Link className="button primary" href="/channels">
        Connect
      </Link>
    ),
  };
  const steps: Step[] = [
    ...(isLive ? [connect] : []),
    {
      title: 'Publish something to sell',
      text: 'Name it, price it and choose a file. The gateway delivers it for each payment.',
      isDone: link !== undefined,
      action: (
        <Link className="button primary" href="/services/new">
          Publish a file
        </Link>
      ),
    },
    {
      title: isLive ? 'Share its payment link' : 'Buy it through its payment link',
      text: isLive
        ? 'Try a small payment of your own first.'
        : 'The checkout has a button that stands in for the wallet. Then download the file, as a buyer would.',
      isDone: false,
      action: (
        <a className="button primary" href={link} target="_blank">
          Open the link
        </a>
      ),
    },
  ];
  const next = steps.find(({ isDone }) => !isDone);
  return (
    <Card title={isLive ? 'Go live' : 'Make your first sale'}>
      <ol className="steps">
        {steps.map((step) => (
          <li key={step.title} data-done={step.isDone}>
            <div>
              <strong>{step.title}</strong>
              {step.isDone && <span className="unseen"> (done)</span>}
              <p className="soft">{step.text}</p>
            </div>
            {step === next && step.action}
          </li>
        ))}
      </ol>
    </Card>
  );
}
