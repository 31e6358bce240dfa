import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { isNotFound, useAccount, useRead } from '../api/hooks.js';
import { BuyerLinks } from '../buyers/buyer-links.js';
import { ConfirmButton } from '../ui/actions.js';
import { Field } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { Facts } from '../ui/page.js';
import { Notice, Problem } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { Copyable, IdLink, Time } from '../ui/values.js';
import { WORDS } from './wording.js';

type PoolKey = Schemas['PoolKeyView'];

const TONES = { available: 'good', sold: 'busy', voided: '' };

/** The key stays out of the address, where the browser's history would keep it. */
export function FindKey({ poolId }: { poolId: string }): ReactNode {
  const { api, mode } = useAccount();
  const [key, setKey] = useState<string>();
  const path = `/key-pools/${poolId}/keys`;
  // Under `api`, it is read again after each change, and after each press of Find.
  const { data, error, refetch } = useQuery({
    queryKey: ['api', mode, `${path}/find`, key],
    queryFn: () => api.send<PoolKey>('POST', `${path}/find`, { key }),
    enabled: key !== undefined,
  });
  function find({ text }: FormValues): Promise<void> {
    setKey(text('key'));
    return Promise.resolve();
  }
  const act = (action: string) => () => api.send('POST', `${path}/${action}`, { key });
  return (
    <div className="stack">
      <Form whileSuspended submitLabel={WORDS.find} submit={find}>
        <Field
          label={WORDS.key}
          hint={WORDS.keyHint}
          name="key"
          required
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
        />
      </Form>
      {isNotFound(error) ? (
        <Notice>{WORDS.notInPool}</Notice>
      ) : (
        <Problem error={error} onRetry={() => void refetch()} />
      )}
      {data && key !== undefined && (
        <>
          <div role="status">
            <Facts
              of={{
                [WORDS.key]: <code>{key}</code>,
                [TERMS.status]: (
                  <span className={`badge ${TONES[data.status]}`}>
                    {WORDS.statuses[data.status]}
                  </span>
                ),
                [TERMS.buyer]: data.payment_intent_id && (
                  <Buyer paymentId={data.payment_intent_id} />
                ),
                [TERMS.payment]: data.payment_intent_id && (
                  <IdLink section="payments" id={data.payment_intent_id} />
                ),
                [TERMS.delivery]: data.delivery_id && (
                  <IdLink section="deliveries" id={data.delivery_id} />
                ),
                [WORDS.soldAt]: data.sold_at && <Time at={data.sold_at} />,
                [WORDS.replacedBy]: data.replaced_by && (
                  <Copyable text={data.replaced_by} label={WORDS.newKey} />
                ),
                [WORDS.replacedAt]: data.replaced_at && <Time at={data.replaced_at} />,
              }}
            />
          </div>
          <div className="row">
            <ConfirmButton
              label={WORDS.void}
              kind={WORDS.theKey}
              name={key}
              isHidden={data.status !== 'available'}
              submit={act('void')}
            >
              <p>{WORDS.voidHint}</p>
            </ConfirmButton>
            <ConfirmButton
              whileSuspended
              label={WORDS.replace}
              kind={WORDS.theKey}
              name={key}
              isHidden={data.status !== 'sold'}
              submit={act('replace')}
            >
              <p>{WORDS.replaceHint}</p>
            </ConfirmButton>
          </div>
        </>
      )}
    </div>
  );
}

function Buyer({ paymentId }: { paymentId: string }): ReactNode {
  const { data } = useRead<Schemas['PaymentView']>(`/payment-intents/${paymentId}`);
  return data && <BuyerLinks of={data} />;
}
