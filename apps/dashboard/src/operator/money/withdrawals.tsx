import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useCaller } from '../../api/hooks.js';
import { WithdrawalNote } from '../../reconciliation/balance.js';
import { FormButton } from '../../ui/actions.js';
import { Check, Field, inWords, useFilter } from '../../ui/fields.js';
import { moneyText } from '../../ui/formats.js';
import { Card, Page } from '../../ui/page.js';
import { Empty, Notice } from '../../ui/states.js';
import { PagedTable } from '../../ui/table.js';
import { TERMS } from '../../ui/terms.js';
import { Badge, Id, Money, Time } from '../../ui/values.js';
import { MerchantLink } from '../merchants/merchant-link.js';
import { useModeFilter } from '../mode-filter.js';
import { MENU } from '../shell/wording.js';
import { WORDS } from './wording.js';

type Withdrawal = Schemas['WithdrawalView'];

const STATUSES = inWords(['requested', 'paid', 'cancelled']);

export function Withdrawals(): ReactNode {
  const [mode, modes] = useModeFilter();
  const [status, statuses] = useFilter('status', TERMS.anyStatus, STATUSES);
  return (
    <Page title={MENU.withdrawals} actions={[modes, statuses]}>
      {mode === 'test' && <Notice>{WORDS.testWithdrawals}</Notice>}
      <Card>
        <PagedTable<Withdrawal>
          // Otherwise one mode's rows would stand in while the other's are read.
          key={mode}
          path="/admin/withdrawals"
          query={{ mode, status }}
          everyMs={LIVE_MS}
          empty={<Empty title={WORDS.noWithdrawals}>{WORDS.noWithdrawalsText}</Empty>}
          columns={{
            [WORDS.merchant]: ({ id, merchant_id, merchant_name }) => (
              <span>
                <MerchantLink id={merchant_id} name={merchant_name} />
                <small className="line">
                  <Id id={id} />
                </small>
              </span>
            ),
            [WORDS.requested]: ({ created_at }) => <Time at={created_at} />,
            [TERMS.amount]: ({ amount }) => <Money of={amount} />,
            [TERMS.status]: (withdrawal) => <Badge status={withdrawal.status} />,
            [TERMS.note]: (withdrawal) => <WithdrawalNote of={withdrawal} />,
            Actions: (withdrawal) => <Actions of={withdrawal} />,
          }}
        />
      </Card>
    </Page>
  );
}

function Actions({ of: withdrawal }: { of: Withdrawal }): ReactNode {
  const { api } = useCaller();
  const { id, merchant_id, merchant_name, status, warning, livemode } = withdrawal;
  const amount = moneyText(withdrawal.amount);
  const path = `/admin/withdrawals/${id}`;
  const about = (
    <>
      <p>
        {WORDS.payee} <MerchantLink id={merchant_id} name={merchant_name} />
      </p>
      {!livemode && <Notice>{WORDS.testWithdrawals}</Notice>}
    </>
  );
  return (
    <div className="row">
      <FormButton
        label={WORDS.pay}
        title={WORDS.payTitle(amount)}
        look="small"
        needs="money:write"
        isHidden={status !== 'requested'}
        submit={({ text }) =>
          api.send('POST', `${path}/pay`, {
            reference: text('reference'),
            force: text('force') && true,
          })
        }
      >
        {about}
        <p>{WORDS.payText}</p>
        <Field
          label={WORDS.optionalReference}
          hint={WORDS.referenceHint}
          name="reference"
          maxLength={255}
        />
        {warning && (
          <>
            <Notice>
              <WithdrawalNote of={withdrawal} />
            </Notice>
            <Check label={WORDS.force} name="force" required />
          </>
        )}
      </FormButton>
      <FormButton
        label={WORDS.cancel}
        title={WORDS.cancelTitle(amount)}
        submitLabel={WORDS.cancelIt}
        closeLabel={WORDS.keep}
        look="small"
        needs="money:write"
        isDestructive
        isHidden={status !== 'requested' || withdrawal.funds_held_by === 'operator'}
        submit={() => api.send('POST', `${path}/cancel`)}
      >
        {about}
        <p>{WORDS.cancelText}</p>
      </FormButton>
    </div>
  );
}
