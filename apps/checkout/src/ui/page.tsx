import { onlineManager } from '@tanstack/react-query';
import { type ReactNode, use, useEffect, useMemo, useRef, useSyncExternalStore } from 'react';
import type { Amount } from '#libs/web';
import { type Help, HelpCard, HelpContext } from './help.js';
import { LanguageSwitch, useLanguage } from './language.js';
import { Outcome } from './outcome.js';
import { Picture } from './picture.js';

interface PageProps extends Help {
  title: string;
  /** Beside the rest on a wide screen, and above it on a phone. */
  summary?: ReactNode;
  /** The gateway does not answer, although the device may think that it is online. */
  isCutOff?: boolean;
  /** When it changes, the buyer is taken to the top as on a new page, and a screen reader with them. */
  stage?: string;
  /** False on the pages of "Find my purchases" itself. */
  offersFind?: boolean;
  children: ReactNode;
}

interface SummaryProps {
  merchant: string;
  livemode: boolean;
  name: string;
  amount?: Amount;
  interval?: string;
  coverUrl?: string | null;
  /** Stands above the seller's name. */
  lead?: ReactNode;
  children?: ReactNode;
}

const watchConnection = (onChange: () => void): (() => void) => onlineManager.subscribe(onChange);

export function Page(props: PageProps): ReactNode {
  const {
    title,
    summary,
    isCutOff = false,
    stage,
    shop,
    paymentId,
    offersFind = true,
    children,
  } = props;
  const help = useMemo(() => ({ shop, paymentId }), [shop, paymentId]);
  const { words } = useLanguage();
  const isOnline = useSyncExternalStore(watchConnection, () => onlineManager.isOnline());
  useEffect(() => {
    document.title = title;
  }, [title]);
  const cards = useRef<HTMLDivElement>(null);
  useEffect(() => {
    scrollTo(0, 0);
    if (stage) cards.current?.focus({ preventScroll: true });
  }, [stage]);
  return (
    <>
      <div className="connection" role="status">
        {(isCutOff || !isOnline) && <p>{words.offline}</p>}
      </div>
      <main className={summary ? 'split' : undefined}>
        <HelpContext value={help}>
          {summary}
          <div className="cards" ref={cards} tabIndex={-1}>
            {children}
            <HelpCard offersFind={offersFind} />
          </div>
        </HelpContext>
      </main>
      <footer>
        <span>{words.poweredBy}</span>
        <LanguageSwitch />
      </footer>
    </>
  );
}

export function Loading({ isCutOff }: { isCutOff: boolean }): ReactNode {
  const { words } = useLanguage();
  return (
    <Page title="ItPay" isCutOff={isCutOff} offersFind={isCutOff}>
      <div className="loading">
        <Outcome icon="spinner" level="h1" title={words.loading} />
      </div>
    </Page>
  );
}

export function Summary({
  merchant,
  livemode,
  name,
  amount,
  interval,
  coverUrl,
  lead,
  children,
}: SummaryProps): ReactNode {
  const { words, money, per } = useLanguage();
  const { shop } = use(HelpContext);
  return (
    <div className="summary">
      {lead}
      <p className="merchant">
        <Picture className="logo" url={shop?.seller.logo_url} />
        <bdi>{merchant}</bdi>
        {!livemode && <span className="badge test">{words.testMode}</span>}
      </p>
      {coverUrl && (
        <div className="cover">
          <Picture url={coverUrl} />
          <Picture url={coverUrl} />
        </div>
      )}
      <h1>
        <bdi>{name}</bdi>
      </h1>
      {amount && (
        <p className="amount">
          {amount.value === 0 ? words.free : money(amount)}{' '}
          {interval && <small>{per(interval)}</small>}
        </p>
      )}
      {children}
    </div>
  );
}
