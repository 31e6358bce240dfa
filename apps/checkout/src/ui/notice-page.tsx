import type { ReactNode } from 'react';
import { errorPageMessage, type Message } from '#libs/web/wording';
import { Button } from './button.js';
import type { Help } from './help.js';
import { useLanguage } from './language.js';
import { Fact, Outcome } from './outcome.js';
import { Page } from './page.js';

interface NoticeProps extends Help {
  message: Message;
  children?: ReactNode;
}

/** Stands in for a page that cannot be shown, with what is known of whom to ask. */
export function NoticePage({ message, shop, paymentId, children }: NoticeProps): ReactNode {
  const { words } = useLanguage();
  return (
    <Page title={message.title} shop={shop} paymentId={paymentId}>
      <section className="card">
        <Outcome icon="question" level="h1" {...message} />
        {message === words.pageFailed && (
          <Button onClick={() => location.reload()}>{words.tryAgain}</Button>
        )}
        {paymentId && (
          <dl className="facts ruled">
            <Fact name={words.paymentId}>
              <code>{paymentId}</code>
            </Fact>
          </dl>
        )}
      </section>
      {children}
    </Page>
  );
}

/** For an address that is none of the app's. The gateway writes its refusal into the page. */
export function ErrorPage(): ReactNode {
  const { words } = useLanguage();
  const { refusal = '' } = document.documentElement.dataset;
  return <NoticePage message={errorPageMessage(refusal || 'not_found', words)} />;
}
