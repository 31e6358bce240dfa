import type { ReactNode } from 'react';
import type { Checkout } from '../gateway/api.js';
import { Button } from '../ui/button.js';
import { takeFocus } from '../ui/focus.js';
import { useLanguage } from '../ui/language.js';

export function ForgetQuestion(props: {
  checkouts: Checkout[];
  onKeep: () => void;
  onForget: () => void;
}): ReactNode {
  const { checkouts, onKeep, onForget } = props;
  const { words } = useLanguage();
  const names = new Intl.ListFormat(words.locale).format(
    new Set(checkouts.map(({ service_name }) => service_name)),
  );
  const isFindable = checkouts.every(({ masked_email, sends_mail }) => masked_email && sends_mail);
  return (
    <div className="forget" ref={takeFocus} tabIndex={-1}>
      <h3>{words.askToForget(checkouts.length, names)}</h3>
      <p>
        {words.forgetNote} {isFindable ? words.forgetFindable : words.forgetForGood}
      </p>
      <div className="pair">
        <Button className="secondary" onClick={onKeep}>
          {words.keepThem}
        </Button>
        <Button
          className="secondary"
          // The second click of a double click was meant for the button that asks.
          onClick={({ detail }) => detail < 2 && onForget()}
        >
          {words.forgetThem}
        </Button>
      </div>
    </div>
  );
}
