import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Button } from '../ui/button.js';
import { takeFocus } from '../ui/focus.js';
import { Icon } from '../ui/icon.js';
import { useLanguage } from '../ui/language.js';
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
    <div className="question" ref={takeFocus} tabIndex={-1}>
      <h3>{words.askToCancel(plan_name)}</h3>
      <p>{status === 'active' ? words.keepsUntil(time(current_period_end)) : words.endsNow}</p>
      {children}
      <div className="pair">
        <Button className="secondary" onClick={onBack}>
          {words.goBack}
        </Button>
        <Button
          className="secondary destructive"
          isBusy={isBusy}
          // The second click of a double click was meant for the button that asks.
          onClick={({ detail }) => detail < 2 && onConfirm()}
        >
          {words.confirmCancel}
        </Button>
      </div>
    </div>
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
    <div className="question" ref={takeFocus} tabIndex={-1}>
      <fieldset>
        <legend>{words.changeWallet}</legend>
        {subscription.channels.map((one) => (
          <label key={one} className="option">
            <input
              type="radio"
              name="wallet"
              checked={one === chosen}
              onChange={() => setChosen(one)}
            />
            <b>{wallet(one)}</b>
            <Icon name="qr" />
          </label>
        ))}
      </fieldset>
      {openPaymentOf(subscription) && <p className="note">{words.replacesCode}</p>}
      {children}
      <div className="pair">
        <Button className="secondary" onClick={onBack}>
          {words.goBack}
        </Button>
        <Button isBusy={isBusy} onClick={() => onConfirm(chosen)}>
          {words.useWallet(wallet(chosen))}
        </Button>
      </div>
    </div>
  );
}
