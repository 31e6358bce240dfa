import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useRead } from '../api/hooks.js';
import { ActionButton, ConfirmButton, FormButton } from '../ui/actions.js';
import { Select } from '../ui/fields.js';
import { channelName, Copyable } from '../ui/values.js';
import { subscriberOf, type View } from './values.js';

export function Actions({ subscription }: { subscription: View }): ReactNode {
  const { api, mode } = useAccount();
  const { id, status, service_id, channel, cancel_at_period_end: isEnding } = subscription;
  const service = useRead<Schemas['ServiceView']>(`/services/${service_id}`).data;
  const channels = service?.accepted_channels ?? [];
  const isRunning = status === 'active' || status === 'past_due';
  const post = <Reply,>(action: string, body?: object): Promise<Reply> =>
    api.send<Reply>('POST', `/subscriptions/${id}/${action}`, body);
  return (
    <>
      {mode === 'test' && isRunning && (
        <ActionButton run={() => api.send('POST', `/sandbox/subscriptions/${id}/advance`)}>
          Skip ahead
        </ActionButton>
      )}
      {isEnding && <ActionButton run={() => post('resume')}>Resume</ActionButton>}
      <FormButton
        label="Get payment link"
        title="Get a link for the next period"
        isHidden={!isRunning || isEnding}
        submit={() =>
          post<Schemas['PaymentView']>('bill', {
            expected_period_end: subscription.current_period_end,
          })
        }
        then={({ checkout_url = '' }) => <Copyable text={checkout_url} label="the link" />}
      >
        <p>
          The subscriber can pay the next period there. Before it is due, the link's code lasts 15
          minutes, and leaving it unpaid changes nothing.
        </p>
      </FormButton>
      <FormButton
        label="Change channel"
        title="Change the subscriber's channel"
        isHidden={!isRunning || channels.every((one) => one === channel)}
        submit={({ text }) => post('channel', { channel: text('channel') })}
      >
        <Select
          label="Channel"
          hint="An open payment is replaced by one through this channel."
          name="channel"
          defaultValue={channel}
          options={Object.fromEntries(channels.map((one) => [one, channelName(one)]))}
        />
      </FormButton>
      <ConfirmButton
        label="Cancel"
        kind="the subscription"
        name={`${subscription.plan_name}, ${subscriberOf(subscription)}`}
        submitLabel="Cancel subscription"
        closeLabel="Go back"
        isHidden={subscription.ended_at !== undefined}
        submit={({ text }) => post('cancel', { cancel_at_period_end: text('when') === 'end' })}
      >
        <Select
          label="It ends"
          hint="Nothing is refunded."
          name="when"
          options={{
            ...(status === 'active' && !isEnding && { end: 'With the period that is paid' }),
            now: 'Now',
          }}
        />
      </ConfirmButton>
    </>
  );
}
