import { type ReactNode, type RefObject, useEffect, useRef, useState } from 'react';
import { useCaller } from '../../api/hooks.js';
import { Statements } from '../../statements/statements.js';
import { type Overridable, TermsFacts, termTexts } from '../../terms/terms-facts.js';
import { UsageCard } from '../../terms/usage.js';
import { WORDS as SHARED } from '../../terms/wording.js';
import { FormButton } from '../../ui/actions.js';
import { Field, Select } from '../../ui/fields.js';
import { Card } from '../../ui/page.js';
import type { PanelProps } from '../merchants/panel.js';
import { useScopes } from '../scopes.js';
import { changesOf, typedTerms } from './terms-form.js';
import { WORDS } from './wording.js';

type Merchant = PanelProps['merchant'];

export function TermsPanel({ merchant }: PanelProps): ReactNode {
  const { api } = useCaller();
  const shownRef = useRef(merchant);
  const change = (
    <FormButton
      label={WORDS.change}
      title={WORDS.change}
      submitLabel={WORDS.save}
      isHidden={!useScopes()('merchants:write')}
      submit={(filled) =>
        api.send('PATCH', `/admin/merchants/${merchant.id}`, changesOf(shownRef.current, filled))
      }
    >
      <TermsFields latest={merchant} shownRef={shownRef} />
    </FormButton>
  );
  return (
    <Card title={SHARED.terms} actions={change}>
      <TermsFacts of={merchant} marksDefaults />
    </Card>
  );
}

/** Keeps the terms that it opened with, and tells `shownRef`, although the page is read again meanwhile. */
function TermsFields({
  latest,
  shownRef,
}: {
  latest: Merchant;
  shownRef: RefObject<Merchant>;
}): ReactNode {
  const [merchant] = useState(latest);
  useEffect(() => {
    shownRef.current = merchant;
  }, [shownRef, merchant]);
  const [typed, inEffect] = [typedTerms(merchant), termTexts(merchant)];
  const field = (term: Overridable, label: string, hint = WORDS.emptyIsDefault): ReactNode => (
    <Field
      label={label}
      hint={hint}
      name={term}
      inputMode="decimal"
      defaultValue={typed[term]}
      placeholder={typed[term] ? undefined : inEffect[term]}
    />
  );
  return (
    <>
      <p className="soft">{WORDS.appliesFromNow}</p>
      {field('fee_percent', WORDS.fee)}
      <Select
        label={SHARED.holder}
        hint={WORDS.holderHint}
        name="funds_held_by"
        options={SHARED.holders}
        defaultValue={merchant.funds_held_by}
      />
      {field('limits.deliveries_per_minute', SHARED.deliveries)}
      {field('limits.storage_bytes', WORDS.quota, WORDS.quotaHint)}
    </>
  );
}

export function UsagePanel({ merchant }: PanelProps): ReactNode {
  return <UsageCard path={`/admin/merchants/${merchant.id}/usage`} />;
}

export function StatementsPanel({ merchant }: PanelProps): ReactNode {
  return <Statements path={`/admin/merchants/${merchant.id}/statements`} />;
}
