import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useRead } from '../api/hooks.js';
import { ActionButton, ConfirmButton, FormButton } from '../ui/actions.js';
import { Select } from '../ui/fields.js';
import { listText } from '../ui/formats.js';
import { TERMS } from '../ui/terms.js';
import { channelName, Copyable } from '../ui/values.js';
import { subscriberOf, type View } from './values.js';
import { WORDS } from './wording.js';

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
        <ActionButton
          whileSuspended
          run={() => api.send('POST', `/sandbox/subscriptions/${id}/advance`)}
        >
          {WORDS.skipAhead}
        </ActionButton>
      )}
      {isEnding && <ActionButton run={() => post('resume')}>{WORDS.resume}</ActionButton>}
      <FormButton
        label={WORDS.getLink}
        title={WORDS.getLinkTitle}
        isHidden={!isRunning || isEnding}
        submit={() =>
          post<Schemas['PaymentView']>('bill', {
            expected_period_end: subscription.current_period_end,
          })
        }
        then={({ checkout_url = '' }) => <Copyable text={checkout_url} label={WORDS.theLink} />}
      >
        <p>{WORDS.getLinkHint}</p>
      </FormButton>
      <FormButton
        label={WORDS.changeChannel}
        title={WORDS.changeChannelTitle}
        isHidden={!isRunning || channels.every((one) => one === channel)}
        submit={({ text }) => post('channel', { channel: text('channel') })}
      >
        <Select
          label={TERMS.channel}
          hint={WORDS.changeChannelHint}
          name="channel"
          defaultValue={channel}
          options={Object.fromEntries(channels.map((one) => [one, channelName(one)]))}
        />
      </FormButton>
      <ConfirmButton
        whileSuspended
        label={WORDS.cancel}
        kind={WORDS.theSubscription}
        name={listText([subscription.plan_name, subscriberOf(subscription)])}
        submitLabel={WORDS.cancelSubscription}
        closeLabel={WORDS.goBack}
        isHidden={subscription.ended_at !== undefined}
        submit={({ text }) => post('cancel', { cancel_at_period_end: text('when') === 'end' })}
      >
        <Select
          label={WORDS.itEnds}
          hint={WORDS.noRefund}
          name="when"
          options={{
            ...(status === 'active' && !isEnding && { end: WORDS.withPeriod }),
            now: WORDS.now,
          }}
        />
      </ConfirmButton>
    </>
  );
}
