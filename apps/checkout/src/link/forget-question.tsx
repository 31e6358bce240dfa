import type { ReactNode } from 'react';
import type { Checkout } from '../gateway/api.js';
import { useLanguage } from '../ui/language.js';
import { Question } from '../ui/question.js';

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
    <Question
      isDestructive
      backLabel={words.keepThem}
      confirmLabel={words.forgetThem}
      onBack={onKeep}
      onConfirm={onForget}
    >
      <h3>{words.askToForget(checkouts.length, names)}</h3>
      <p>
        {words.forgetNote} {isFindable ? words.forgetFindable : words.forgetForGood}
      </p>
    </Question>
  );
}
