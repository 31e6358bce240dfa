import { useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { ApiError } from '#libs/web';
import type { SubscriptionWording } from '#libs/web/wording';
import { checkoutPath, type PaymentCredential } from '../gateway/api.js';
import { Button } from '../ui/button.js';
import { type Language, useLanguage } from '../ui/language.js';
import { Problem, problemText } from '../ui/outcome.js';
import { useSingleTap } from '../ui/single-tap.js';
import { type Change, changeSubscription, openPaymentOf, type Subscription } from './api.js';
import { CancelQuestion, WalletQuestion } from './questions.js';
import { useSubscriptionWords } from './words.js';

export function SubscriptionActions(props: {
  credential: PaymentCredential;
  subscription: Subscription;
}): ReactNode {
  const { credential, subscription } = props;
  const language = useLanguage();
  const words = useSubscriptionWords();
  const client = useQueryClient();
  const [, navigate] = useLocation();
  const [question, setQuestion] = useState<'wallet' | 'cancel'>();
  const open = openPaymentOf(subscription);
  const isOpenHere = open?.paymentId === credential.paymentId;
  // One for all the buttons, since a second tap may land on the one that replaces the first.
  const { press, isPending, variables, error, reset } = useSingleTap(async (change: Change) => {
    try {
      const next = openPaymentOf(await changeSubscription(credential, change));
      if (next && (change.action === 'bill' || (change.action === 'channel' && isOpenHere)))
        navigate(checkoutPath(next));
    } finally {
      // Not awaited: with no connection it would never end.
      void client.invalidateQueries({ queryKey: ['checkout'] });
    }
    setQuestion(undefined);
  });
  const stateOf = (action: Change['action']): { isBusy: boolean; 'aria-disabled': boolean } => ({
    isBusy: isPending && variables.action === action,
    'aria-disabled': isPending,
  });
  const problem = error && (
    <Problem>{refusalText(error, variables, subscription, words, language)}</Problem>
  );
  const { status, amount, can_pay, can_resume, cancel_at_period_end, channels } = subscription;
  const ask = (next?: typeof question): void => {
    if (error) reset();
    setQuestion(next);
  };
  const asking = { subscription, isBusy: isPending, onBack: () => ask() };

  if (question === 'cancel' && !cancel_at_period_end) {
    return (
      <CancelQuestion {...asking} onConfirm={() => press({ action: 'cancel' })}>
        {problem}
      </CancelQuestion>
    );
  }
  if (question === 'wallet') {
    return (
      <WalletQuestion
        {...asking}
        onConfirm={(channel) => press({ action: 'channel', body: { channel } })}
      >
        {problem}
      </WalletQuestion>
    );
  }
  const isDue = status === 'past_due';
  const pay = isDue ? words.payDue(language.money(amount)) : words.payEarly;
  const look = isDue ? 'primary' : 'secondary';
  const body = { expected_period_end: subscription.current_period_end };
  const hasOtherWallet = channels.some((one) => one !== subscription.channel);
  return (
    <>
      {problem}
      {open && !isOpenHere && (
        <Link className={look} href={checkoutPath(open)}>
          {pay}
        </Link>
      )}
      {!open && can_pay && (
        <Button
          className={look}
          {...stateOf('bill')}
          onClick={() => press({ action: 'bill', body })}
        >
          {pay}
        </Button>
      )}
      {can_pay && !isDue && !isOpenHere && <p className="hint">{words.addsTo}</p>}
      {can_resume && (
        <Button {...stateOf('resume')} onClick={() => press({ action: 'resume' })}>
          {words.resume}
        </Button>
      )}
      {!cancel_at_period_end && (
        <>
          {hasOtherWallet && (
            <Button className="plain" onClick={() => ask('wallet')}>
              {words.changeWallet}
            </Button>
          )}
          <Button className="plain" onClick={() => ask('cancel')}>
            {words.cancel}
          </Button>
        </>
      )}
    </>
  );
}

function refusalText(
  error: Error,
  change: Change,
  subscription: Subscription,
  words: SubscriptionWording,
  language: Language,
): string {
  const wallet = language.wallet(
    (change.action === 'channel' ? change.body : subscription).channel,
  );
  switch (error instanceof ApiError ? error.code : '') {
    case 'invalid_state':
      return words.hasChanged;
    case 'rate_limit_exceeded':
      return words.tooManyChanges;
    case 'out_of_stock':
    case 'goods_unavailable':
    case 'taken_down':
      return words.notAvailable;
    case 'channel_unavailable':
      return language.words.outage(wallet);
    case 'invalid_request':
    case 'channel_not_configured':
    case 'channel_refused':
    case 'rate_unavailable':
      return language.words.walletRefused(wallet);
    default:
      return problemText(error, language.words);
  }
}
