import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type Amount, ApiError } from '#libs/web';
import { useCaller, useRead } from '../../api/hooks.js';
import { balanceColumns } from '../../reconciliation/balance.js';
import { WORDS as BOOKS } from '../../reconciliation/wording.js';
import { FormButton } from '../../ui/actions.js';
import { FieldError } from '../../ui/errors.js';
import { Field, Select } from '../../ui/fields.js';
import { amountOf, type FormValues } from '../../ui/form.js';
import { moneyText } from '../../ui/formats.js';
import { Card } from '../../ui/page.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Table } from '../../ui/table.js';
import { TERMS } from '../../ui/terms.js';
import { WORDS as UI } from '../../ui/wording.js';
import type { PanelProps } from '../merchants/panel.js';
import { WORDS } from './wording.js';

type BalanceView = Schemas['BalanceView'];

export function Balance({ merchant }: PanelProps): ReactNode {
  const query = useRead<BalanceView>(`/admin/merchants/${merchant.id}/balance`);
  return (
    <Card
      title={WORDS.liveBalance}
      actions={query.data && <Remit merchant={merchant} balance={query.data} />}
    >
      <Loaded query={query}>
        {(balance) => (
          <>
            <p>{WORDS.holders[balance.funds_held_by]}</p>
            {balance.balances.length === 0 ? (
              <Empty title={BOOKS.nothingBooked} />
            ) : (
              <Table rows={balance.balances} columns={balanceColumns(balance)} />
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}

interface Debt {
  id: string;
  settles: keyof typeof WORDS.debts;
  owed: Amount;
}

/** A fraction of a minor unit is paid as a whole one. */
function debtsOf({ balances }: BalanceView): Debt[] {
  return balances.flatMap(({ currency, fees_owed: fees = 0, available }) =>
    (['fees', 'balance'] as const).flatMap((settles) => {
      const value = Math.ceil(settles === 'fees' ? fees : -available);
      return value > 0
        ? [{ id: `${settles} ${currency}`, settles, owed: { value, currency } }]
        : [];
    }),
  );
}

function Remit({ merchant, balance }: PanelProps & { balance: BalanceView }): ReactNode {
  const { api } = useCaller();
  const debts = debtsOf(balance);
  async function record({ text }: FormValues): Promise<void> {
    const debt = debts.find(({ id }) => id === text('settles'));
    if (!debt) return;
    const { settles, owed } = debt;
    const amount = amountOf(text('amount'), owed.currency);
    const request = { amount, settles, reference: text('reference') };
    try {
      await api.send('POST', `/admin/merchants/${merchant.id}/remittances`, request);
    } catch (error) {
      // The API names the bound in minor units. Only it can tell a repeat from too much.
      const isTooMuch =
        error instanceof ApiError && error.status === 400 && amount.value > owed.value;
      throw isTooMuch ? new FieldError('amount', UI.amountAtMost(moneyText(owed))) : error;
    }
  }
  const options = Object.fromEntries(
    debts.map(({ id, settles, owed }) => [id, WORDS.debts[settles](moneyText(owed))]),
  );
  return (
    <FormButton
      label={WORDS.remit}
      title={WORDS.remitTitle(merchant.name)}
      submitLabel={WORDS.record}
      needs="money:write"
      isHidden={debts.length === 0}
      submit={record}
    >
      <p>{WORDS.remitText}</p>
      <Select label={WORDS.debt} name="settles" options={options} required />
      <Field label={TERMS.amount} name="amount" inputMode="decimal" required />
      <Field
        label={WORDS.reference}
        hint={WORDS.referenceHint}
        name="reference"
        maxLength={255}
        required
      />
    </FormButton>
  );
}
