import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import type { Kind } from '../services/kinds.js';
import { useShopUrl } from '../services/shop-link.js';
import { CHANNEL_LABELS } from '../ui/formats.js';
import { WORDS } from './wording.js';

interface Step {
  title: string;
  text: string;
  isDone: boolean;
  action: ReactNode;
}

interface Props {
  kind: Kind;
  /** The newest of that kind that is on sale. */
  service: Schemas['ServiceView'] | undefined;
  onFollow: () => void;
}

/** They tick themselves off. */
export function Steps({ kind, service, onFollow }: Props): ReactNode {
  const isLive = useAccount().mode === 'live';
  const shopUrl = useShopUrl();
  const accounts = useRead<List<unknown>>('/channels').data;
  const sales = useRead<List<unknown>>(
    '/payment-intents',
    { status: 'succeeded', service_id: service?.id, limit: 1 },
    LIVE_MS,
  );
  if (!accounts) return null;
  const words = WORDS.kinds[kind];
  const inside = (href: string, text: string): ReactNode => (
    <Link className="button primary" href={href} onClick={onFollow}>
      {text}
    </Link>
  );
  const outside = (href: string | undefined, text: string): ReactNode => (
    <a className="button primary" href={href} target="_blank" onClick={onFollow}>
      {text}
    </a>
  );
  const connect: Step = {
    title: WORDS.connectTitle,
    text: WORDS.connectText(Object.values(CHANNEL_LABELS)),
    isDone: accounts.data.length > 0,
    action: inside('/channels', WORDS.connect),
  };
  const isBlocked = service?.payable === false;
  const steps: Step[] = [
    ...(isLive ? [connect] : []),
    {
      title: WORDS.publishTitle,
      text: words.publishText,
      isDone: service !== undefined,
      action: inside(`/services/new?sells=${kind}`, words.publish),
    },
    {
      title: isLive ? WORDS.shareTitle : WORDS.buyTitle,
      text: isBlocked ? WORDS.blocked(service.name) : isLive ? WORDS.shareText : words.buyText,
      isDone: service !== undefined && !sales.isPlaceholderData && Boolean(sales.data?.data[0]),
      action: isBlocked
        ? inside(`/services/${service.id}`, WORDS.seeWhy)
        : outside(service?.payment_link, WORDS.openLink),
    },
    {
      title: WORDS.shopTitle,
      text: isLive ? WORDS.liveShopText : WORDS.testShopText,
      isDone: false,
      action: outside(shopUrl, WORDS.openShop),
    },
  ];
  const next = steps.find(({ isDone }) => !isDone);
  return (
    <ol className="steps">
      {steps.map((step) => (
        <li key={step.title} data-done={step.isDone}>
          <div>
            <strong>{step.title}</strong>
            {step.isDone && <span className="unseen"> {WORDS.done}</span>}
            <p className="soft">{step.text}</p>
          </div>
          {step === next && step.action}
        </li>
      ))}
    </ol>
  );
}
