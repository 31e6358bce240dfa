import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { toMajorUnits } from '#libs/web';
import { useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { Check, Field } from '../ui/fields.js';
import { amountOf } from '../ui/form.js';
import { isFreeCopy } from './payments.js';
import { WORDS } from './refund-wording.js';

/** A free copy is taken back by a refund too, which names no amount. */
export function RefundButton({ payment }: { payment: Schemas['PaymentView'] }): ReactNode {
  const { api } = useAccount();
  const { id, status, amount, description = id } = payment;
  const left = { ...amount, value: amount.value - payment.amount_refunded };
  const isFree = isFreeCopy(payment);
  return (
    <FormButton
      whileSuspended
      isDestructive
      label={isFree ? WORDS.takeBack : WORDS.refund}
      title={isFree ? WORDS.confirmTakeBack(description) : WORDS.confirm(description)}
      ifReplyLost={isFree ? undefined : WORDS.ifReplyLost}
      isHidden={status !== 'succeeded' || (isFree ? payment.taken_back : left.value === 0)}
      submit={({ text, key }) =>
        api.send(
          'POST',
          '/refunds',
          {
            payment_intent_id: id,
            amount: isFree ? undefined : amountOf(text('amount'), amount.currency),
            reason: text('reason'),
            keep_subscription: text('keep') ? true : undefined,
          },
          key,
        )
      }
    >
      {isFree ? (
        <p>{WORDS.takesBack}</p>
      ) : (
        <Field
          label={WORDS.amountIn(amount.currency)}
          hint={WORDS.revokes}
          name="amount"
          inputMode="decimal"
          defaultValue={toMajorUnits(left)}
          required
        />
      )}
      <Field label={WORDS.reason} name="reason" maxLength={500} />
      {payment.subscription_id && (
        <>
          <p>{WORDS.endsSubscription}</p>
          <Check label={WORDS.keepSubscription} name="keep" />
        </>
      )}
    </FormButton>
  );
}
