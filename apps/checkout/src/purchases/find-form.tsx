import type { ReactNode } from 'react';
import { ApiError } from '#libs/web';
import { Button } from '../ui/button.js';
import { EmailField, useEmailInput } from '../ui/email-field.js';
import { takeFocus } from '../ui/focus.js';
import { useLanguage } from '../ui/language.js';
import { Outcome, Problem, problemText } from '../ui/outcome.js';
import { useSingleTap } from '../ui/single-tap.js';
import { findPurchases, type Seller } from './api.js';

function isAboutEmail(error: unknown): boolean {
  return error instanceof ApiError && error.details.field === 'email';
}

export function FindForm({ shop }: { shop: Seller }): ReactNode {
  const { words } = useLanguage();
  const { seller, service_id, livemode } = shop;
  const email = useEmailInput(true);
  const { press, isPending, isSuccess, error, variables, reset } = useSingleTap((address: string) =>
    findPurchases({ service_id, email: address, locale: words.locale }).catch(
      (failure: unknown) => {
        if (isAboutEmail(failure)) email.refuse();
        throw failure;
      },
    ),
  );
  const testNote = livemode ? undefined : words.testMail;

  if (isSuccess) {
    return (
      <div className="sent" ref={takeFocus} tabIndex={-1}>
        <Outcome icon="mail" title={words.checkMail} text={words.linkSent(variables)} />
        {testNote && <p className="quote">{testNote}</p>}
        <h3 className="ruled">{words.noMailCame}</h3>
        <ul>
          {words.noMailSteps.map((step) => (
            <li key={step}>{step}</li>
          ))}
        </ul>
        <Button className="secondary" onClick={reset}>
          {words.askAgain}
        </Button>
      </div>
    );
  }
  return (
    <form
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        if (email.check()) press(email.address);
      }}
    >
      <p>{words.findIntro(seller.name)}</p>
      <EmailField input={email} hint={testNote} />
      {error && !isAboutEmail(error) && <Problem>{problemText(error, words)}</Problem>}
      <Button type="submit" isBusy={isPending}>
        {words.sendLink}
      </Button>
    </form>
  );
}
