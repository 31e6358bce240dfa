import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { FieldError } from '../ui/errors.js';
import { Check, Field, FieldGroup, Select } from '../ui/fields.js';
import { amountOf, type FormValues } from '../ui/form.js';
import { localTime } from '../ui/formats.js';
import { Loaded } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { currenciesOf, useServices, type View } from './values.js';
import { WORDS } from './wording.js';

export function CreateCoupon(): ReactNode {
  const { api } = useAccount();
  const [, navigate] = useLocation();
  async function create(filled: FormValues): Promise<void> {
    const body = { code: filled.text('code'), ...discountFrom(filled), ...limitsFrom(filled) };
    const { id } = await api.send<View>('POST', '/coupons', body, filled.key);
    navigate(`/coupons/${id}`);
  }
  return (
    <FormButton label={WORDS.create} title={WORDS.create} look="primary" submit={create}>
      <Field
        label={WORDS.code}
        hint={WORDS.codeHint}
        name="code"
        maxLength={64}
        autoComplete="off"
        spellCheck={false}
        required
      />
      <DiscountFields />
      <LimitFields />
    </FormButton>
  );
}

export function ChangeLimits({ coupon }: { coupon: View }): ReactNode {
  const { api } = useAccount();
  const hasServices = useServices().data !== undefined;
  function save(filled: FormValues): Promise<unknown> {
    const limits = limitsFrom(filled);
    const emptied = Object.entries(limits).flatMap(([name, value]) => (value ? [] : [name]));
    const unset = emptied.length > 0 ? emptied : undefined;
    // The control drops the seconds, so a time that was left alone is not sent back.
    const isSameTime = filled.text('expires_at') === localTime(coupon.expires_at);
    const expires_at = isSameTime ? undefined : limits.expires_at;
    return api.send('PATCH', `/coupons/${coupon.id}`, { ...limits, expires_at, unset });
  }
  return (
    <FormButton
      label={WORDS.edit}
      title={WORDS.edit}
      submitLabel={WORDS.save}
      isHidden={coupon.status === 'ended' || !hasServices}
      submit={save}
    >
      <LimitFields coupon={coupon} />
    </FormButton>
  );
}

function DiscountFields(): ReactNode {
  const [kind, setKind] = useState('percent');
  const [currency] = useServices().data?.flatMap(currenciesOf) ?? [];
  return (
    <>
      <Select
        label={WORDS.kind}
        name="kind"
        options={WORDS.kinds}
        value={kind}
        onChange={({ target }) => setKind(target.value)}
      />
      {kind === 'percent' ? (
        <Field
          label={WORDS.percent}
          hint={WORDS.percentHint}
          name="percent_off"
          inputMode="decimal"
          required
        />
      ) : (
        <>
          <Field
            label={TERMS.amount}
            hint={WORDS.amountHint}
            name="amount_off"
            inputMode="decimal"
            required
          />
          <Field
            label={WORDS.currency}
            hint={WORDS.currencyHint}
            name="currency"
            field="amount_off.currency"
            defaultValue={currency}
            pattern="[A-Za-z]{3}"
            maxLength={3}
            required
          />
        </>
      )}
    </>
  );
}

function LimitFields({ coupon }: { coupon?: View }): ReactNode {
  return (
    <>
      <Field
        label={WORDS.limit}
        name="max_redemptions"
        type="number"
        min={1}
        defaultValue={coupon?.max_redemptions}
      />
      <Field
        label={WORDS.expiry}
        hint={WORDS.expiryHint}
        name="expires_at"
        type="datetime-local"
        max="9999-01-01T00:00"
        defaultValue={localTime(coupon?.expires_at)}
      />
      <Loaded query={useServices()}>
        {(services) => {
          const chosen = coupon?.service_ids ?? [];
          // One that has been deleted stays ticked, or saving could open the coupon to every service.
          const names = new Map([
            ...chosen.map((id) => [id, id] as const),
            ...services.map(({ id, name }) => [id, name] as const),
          ]);
          return (
            <FieldGroup label={WORDS.onlyFor} hint={WORDS.onlyForHint} field="service_ids">
              {[...names].map(([id, name]) => (
                <Check
                  key={id}
                  label={name}
                  name="service_ids"
                  value={id}
                  defaultChecked={chosen.includes(id)}
                />
              ))}
            </FieldGroup>
          );
        }}
      </Loaded>
    </>
  );
}

function discountFrom({ text }: FormValues): Pick<View, 'percent_off' | 'amount_off'> {
  if (text('kind') === 'amount') {
    const currency = text('currency')?.toUpperCase() ?? '';
    return { amount_off: amountOf(text('amount_off'), currency, 'amount_off') };
  }
  const percent = Number(text('percent_off')?.normalize('NFKC').replace(/%$/, ''));
  if (percent > 0 && percent <= 100) return { percent_off: percent };
  throw new FieldError('percent_off', WORDS.notAPercent);
}

function limitsFrom({
  text,
  all,
}: FormValues): Pick<View, 'max_redemptions' | 'expires_at' | 'service_ids'> {
  const [limit, expiry, ids] = [text('max_redemptions'), text('expires_at'), all('service_ids')];
  return {
    max_redemptions: limit === undefined ? undefined : Number(limit),
    expires_at: expiry && new Date(expiry).toISOString(),
    service_ids: ids.length > 0 ? ids : undefined,
  };
}
