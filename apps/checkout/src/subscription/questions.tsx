import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useLanguage } from '../ui/language.js';
import { Question } from '../ui/question.js';
import { WalletOptions } from '../ui/wallet-options.js';
import { openPaymentOf, type Subscription } from './api.js';
import { useSubscriptionWords } from './words.js';

type Channel = Schemas['ChangeChannelRequest']['channel'];

interface QuestionProps {
  subscription: Subscription;
  isBusy: boolean;
  onBack: () => void;
  /** What went wrong. */
  children: ReactNode;
}

export function CancelQuestion(props: QuestionProps & { onConfirm: () => void }): ReactNode {
  const { subscription, isBusy, onBack, onConfirm, children } = props;
  const { plan_name, status, current_period_end = '' } = subscription;
  const { time } = useLanguage();
  const words = useSubscriptionWords();
  return (
    <Question
      isDestructive
      isBusy={isBusy}
      backLabel={words.goBack}
      confirmLabel={words.confirmCancel}
      onBack={onBack}
      onConfirm={onConfirm}
    >
      <h3>{words.askToCancel(plan_name)}</h3>
      <p>{status === 'active' ? words.keepsUntil(time(current_period_end)) : words.endsNow}</p>
      {children}
    </Question>
  );
}

export function WalletQuestion(
  props: QuestionProps & { onConfirm: (channel: Channel) => void },
): ReactNode {
  const { subscription, isBusy, onBack, onConfirm, children } = props;
  const { wallet } = useLanguage();
  const words = useSubscriptionWords();
  const [chosen, setChosen] = useState(subscription.channel);
  return (
    <Question
      isBusy={isBusy}
      backLabel={words.goBack}
      confirmLabel={words.useWallet(wallet(chosen))}
      onBack={onBack}
      onConfirm={() => onConfirm(chosen)}
    >
      <fieldset>
        <legend>{words.changeWallet}</legend>
        <WalletOptions channels={subscription.channels} chosen={chosen} onChoose={setChosen} />
      </fieldset>
      {openPaymentOf(subscription) && <p className="note">{words.replacesCode}</p>}
      {children}
    </Question>
  );
}
