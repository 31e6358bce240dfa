import { useMutation, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { CHANNELS } from '#libs/web';
import { NO_CHANNEL, simulatePayment, type PaymentCredential } from '../gateway/api.js';
import type { TimedCheckout } from '../gateway/queries.js';
import { leadsToLink, type Retry, useGivenEmail } from '../link/retry.js';
import { Button } from '../ui/button.js';
import { Icon } from '../ui/icon.js';
import { Fact, Outcome, Problem, problemText } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { ChooseWallet } from './choose-wallet.js';
import { formatCountdown, useSecondsLeft } from './countdown.js';
import { QrCode, SamePhone } from './qr-code.js';
import { ReceiptAddress } from './receipt-address.js';

const HURRY_SECONDS = 60;
/** A renewal is open for days, which nobody counts in seconds. */
const LONGEST_COUNTDOWN_SECONDS = 7200;
const ENDING_ICONS = { expired: 'clock', cancelled: 'barred', failed: 'cross' } as const;

export function Unpaid({
  credential,
  checkout,
}: {
  credential: PaymentCredential;
  checkout: TimedCheckout;
}): ReactNode {
  const { words, wallet, money, time } = useLanguage();
  const { payment, deadline } = checkout;
  const { status, channel, qr_code, price_id: priceId, quantity, discount } = payment;
  const secondsLeft = useSecondsLeft(deadline);
  const linkPath = leadsToLink(checkout) && `/pay/${payment.service_id}`;
  const email = useGivenEmail(payment.id);
  const retry: Retry = {
    credential,
    priceId,
    quantity,
    coupon: discount?.code,
    channel: channel === NO_CHANNEL ? undefined : channel,
    successUrl: payment.success_url ?? undefined,
    email,
  };

  // The code goes when its time is up, even if the gateway cannot be reached to say so.
  if (status !== 'pending' || secondsLeft === 0) {
    const ending = status === 'cancelled' || status === 'failed' ? status : 'expired';
    return (
      <section className="card">
        <Outcome icon={ENDING_ICONS[ending]} {...words.endings[ending]} />
        {linkPath ? (
          <Link className="primary" href={linkPath} state={retry}>
            {words.startAgain}
          </Link>
        ) : (
          !checkout.subscription_goes_on && <p className="hint">{words.returnToSeller}</p>
        )}
        <dl className="facts ruled">
          <Fact name={words.paymentId}>
            <code>{payment.id}</code>
          </Fact>
        </dl>
      </section>
    );
  }

  const timer = (
    <span role="timer" className={secondsLeft <= HURRY_SECONDS ? 'hurry' : undefined}>
      {secondsLeft > LONGEST_COUNTDOWN_SECONDS
        ? words.expiresAt(time(payment.expires_at))
        : words.expiresIn(formatCountdown(secondsLeft))}
    </span>
  );
  if (channel === NO_CHANNEL) {
    return (
      <section className="card">
        <ChooseWallet credential={credential} checkout={checkout} />
        <p className="waiting ruled">{timer}</p>
      </section>
    );
  }

  return (
    <section className="card scan">
      <h2>
        {CHANNELS[channel]?.usesBankApp
          ? words.scanWithBank(wallet(channel))
          : words.scanWith(wallet(channel))}
      </h2>
      {payment.charged && <p>{words.willCharge(money(payment.charged))}</p>}
      <QrCode text={qr_code} />
      <p className="waiting">
        <span>
          <Icon name="spinner" />
          {words.waitingForPayment}
        </span>
        {timer}
      </p>
      <ReceiptAddress checkout={checkout} />
      {!payment.livemode && <Simulator credential={credential} />}
      <SamePhone payment={payment} />
      {linkPath && (
        <Link className="plain" href={linkPath} state={retry}>
          {words.otherWay}
        </Link>
      )}
    </section>
  );
}

function Simulator({ credential }: { credential: PaymentCredential }): ReactNode {
  const { words } = useLanguage();
  const client = useQueryClient();
  const { mutate, isPending, error } = useMutation({
    mutationFn: () => simulatePayment(credential),
    onSuccess: () => client.invalidateQueries({ queryKey: ['checkout'] }),
  });
  return (
    <>
      {error && <Problem>{problemText(error, words)}</Problem>}
      <Button isBusy={isPending} onClick={() => mutate()}>
        {words.simulate}
      </Button>
      <p className="hint">{words.testNote}</p>
    </>
  );
}
