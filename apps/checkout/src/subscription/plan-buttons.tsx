import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { ApiError } from '#libs/web';
import { checkoutPath, type Offer, type PaymentLink } from '../gateway/api.js';
import { refusalText } from '../link/buy-problems.js';
import { Button } from '../ui/button.js';
import { Icon } from '../ui/icon.js';
import { useLanguage } from '../ui/language.js';
import { Outcome, Problem, problemText } from '../ui/outcome.js';
import type { PlanChoice } from './plan-choice.js';
import { useSubscriptionWords } from './words.js';
import './subscription.css';

interface PlanButtonsProps {
  choice: PlanChoice;
  link: PaymentLink;
  offer: Offer;
}

/** Takes the place of the pay button, its `children`, for a subscriber and for a trial. */
export function PlanButtons(props: PlanButtonsProps & { children: ReactNode }): ReactNode {
  const { choice, offer, children } = props;
  const { step, owned, trial, backToTrial, payInstead } = choice;
  const words = useSubscriptionWords();
  if (step === 'trial') return <TrialButtons {...props} />;
  if (step === 'open' && owned) {
    return (
      <>
        <p className="note">{words.alreadyHave(owned.subscription.plan_name)}</p>
        <Link className="primary" href={checkoutPath(owned.credential)}>
          {words.open}
        </Link>
        <Button className="plain" onClick={payInstead}>
          {words.another}
        </Button>
      </>
    );
  }
  return (
    <>
      {trial.error && !offer.trial_days && <Problem>{words.noTrial}</Problem>}
      {owned && owned.subscription.plan_id !== offer.plan_id && (
        <p className="note">{words.besides(owned.subscription.plan_name)}</p>
      )}
      {children}
      {backToTrial && (
        <Button className="plain" onClick={backToTrial}>
          {words.backToTrial}
        </Button>
      )}
    </>
  );
}

export function TrialFeature({ offer: { trial_days } }: { offer: Offer }): ReactNode {
  const words = useSubscriptionWords();
  if (!trial_days) return null;
  return (
    <small className="feature">
      <Icon name="check" />
      {words.trialDays(trial_days)}
    </small>
  );
}

function TrialButtons({ choice: { trial, payInstead }, link, offer }: PlanButtonsProps): ReactNode {
  const language = useLanguage();
  const words = useSubscriptionWords();
  const { trial_days = 0, amount, interval = '' } = offer;
  const { error, variables: sent } = trial;

  function explain(failure: Error): string {
    if (!(failure instanceof ApiError)) return problemText(failure, language.words);
    if (failure.details.field === 'payer.email') return language.words.emailInvalid;
    if (failure.status === 429 && Number(failure.details.window_seconds) > 60)
      return words.tooManyTrials;
    return refusalText(failure, { quantity: 1, channel: sent?.channel }, offer.channels, language);
  }

  return (
    <>
      {error && <Problem>{explain(error)}</Problem>}
      {trial.isSuccess && sent && (
        <div className="trial-sent">
          <Outcome
            isCompact
            icon="check"
            title={language.words.checkMail}
            text={words.mailSent(sent.payer.email)}
          />
          {!link.livemode && <p className="note">{language.words.testMail}</p>}
        </div>
      )}
      <Button
        type="submit"
        className={trial.isSuccess ? 'secondary' : 'primary'}
        isBusy={trial.isPending}
      >
        {trial.isSuccess ? words.sendAgain : words.startTrial(trial_days)}
      </Button>
      <p className="hint">
        {words.trialTerms(`${language.money(amount)} ${language.per(interval)}`)}
      </p>
      <Button className="plain" onClick={payInstead}>
        {words.skipTrial}
      </Button>
    </>
  );
}
