import { type ReactNode, useState } from 'react';
import { useCaller } from '../api/hooks.js';
import { ActionButton } from '../ui/actions.js';
import { Button } from '../ui/button.js';
import { CloseButton, Dialog } from '../ui/dialog.js';
import { moneyText, numberText } from '../ui/formats.js';
import { ChangesNeed } from '../ui/permissions.js';
import './statements.css';
import { Due, type Figures, monthText, type Statement } from './values.js';
import { WORDS } from './wording.js';

/** `path` is that of the statement itself. */
export function StatementButton({ of, path }: { of: Statement; path: string }): ReactNode {
  const { api } = useCaller();
  const [isOpen, setOpen] = useState(false);
  const month = monthText(of.month);
  const filename = `${of.livemode ? '' : 'test_'}statement_${of.merchant_id}_${of.month}.csv`;
  return (
    <>
      <Button
        className="small"
        aria-haspopup="dialog"
        aria-label={WORDS.viewOf(of.merchant_name, month)}
        onClick={() => setOpen(true)}
      >
        {WORDS.view}
      </Button>
      {isOpen && (
        <Dialog title={WORDS.statementFor(month)} onClose={() => setOpen(false)}>
          <div className="stack">
            <p className="soft">
              <bdi>{of.merchant_name}</bdi> ·{' '}
              {of.status === 'final' ? WORDS.isFinal : WORDS.stillOpen}
            </p>
            {of.currencies.length === 0 && <p>{WORDS.empty}</p>}
            {of.currencies.map((figures) => (
              <CurrencyStatement key={figures.currency} of={figures} />
            ))}
            <div className="row buttons">
              <ChangesNeed value={undefined}>
                <ActionButton run={() => api.download(path, { format: 'csv' }, filename)}>
                  {WORDS.download}
                </ActionButton>
              </ChangesNeed>
              <CloseButton>{WORDS.close}</CloseButton>
            </div>
          </div>
        </Dialog>
      )}
    </>
  );
}

function CurrencyStatement({ of }: { of: Figures }): ReactNode {
  const { currency, fees_owed: owed, balance } = of;
  const isUsed = (account: object): boolean => Object.values(account).some(Boolean);
  // Not rounded, so that the lines add up.
  const lines = (title: string, amounts: Record<string, number>, hasSum = true): ReactNode => (
    <section className="statement-lines" data-sum={hasSum || undefined}>
      <h3>{title}</h3>
      <dl>
        {Object.entries(amounts).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd className="money">{moneyText({ value, currency })}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
  const activity = {
    [WORDS.sales(numberText(of.payment_count))]: of.sales,
    [WORDS.refunds(numberText(of.refund_count))]: of.refunds,
    [WORDS.fees]: of.fees,
    [WORDS.feesRefunded]: of.fees_refunded,
  };
  return (
    <>
      {lines(WORDS.activity(currency), activity, false)}
      {of.late_count > 0 && <p className="soft">{WORDS.late(numberText(of.late_count))}</p>}
      {isUsed(owed) &&
        lines(WORDS.feesOwed, {
          [WORDS.opening]: owed.opening,
          [WORDS.fees]: owed.fees,
          [WORDS.feesRefunded]: owed.fees_refunded,
          [WORDS.remittances]: owed.remittances,
          [WORDS.closing]: owed.closing,
        })}
      {isUsed(balance) &&
        lines(WORDS.held, {
          [WORDS.opening]: balance.opening,
          [WORDS.paymentsAfterFees]: balance.payments,
          [WORDS.refundsAfterFees]: balance.refunds,
          ...(balance.remittances !== 0 && { [WORDS.remittances]: balance.remittances }),
          [WORDS.withdrawals]: balance.withdrawals,
          [WORDS.closing]: balance.closing,
        })}
      <p>
        <strong>
          <Due of={of} />
        </strong>
        {owed.closing !== 0 && balance.closing !== 0 && (
          <small className="line">{WORDS.notOffset}</small>
        )}
      </p>
    </>
  );
}
