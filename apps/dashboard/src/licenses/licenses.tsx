import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { isNotFound, useAccount } from '../api/hooks.js';
import { useServiceNames } from '../services/service-names.js';
import { FormButton } from '../ui/actions.js';
import { FieldError } from '../ui/errors.js';
import { Field, useFilter } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { MODE_NAMES, TERMS } from '../ui/terms.js';
import { LicenseTable } from './license-table.js';
import { WORDS } from './wording.js';

export function Licenses(): ReactNode {
  const [service_id, filter] = useFilter('service', TERMS.anyService, useServiceNames());
  const empty = service_id ? (
    <Empty title={WORDS.noneOfService} />
  ) : (
    <Empty title={WORDS.none}>
      {WORDS.howToSell((text) => (
        <Link href="/services">{text}</Link>
      ))}
    </Empty>
  );
  return (
    <Page title={WORDS.title} actions={[filter, <FindButton key="find" />]}>
      <Card>
        <LicenseTable query={{ service_id }} empty={empty} />
      </Card>
    </Page>
  );
}

/** Not the search box, which would put the key into the address. */
function FindButton(): ReactNode {
  const { api, mode } = useAccount();
  const [, navigate] = useLocation();
  async function find({ text }: FormValues): Promise<void> {
    try {
      const { id } = await api.send<Schemas['LicenseView']>('POST', '/licenses/find', {
        key: text('key'),
      });
      navigate(`/licenses/${id}`);
    } catch (error) {
      throw isNotFound(error) ? new FieldError('key', WORDS.noSuchKey(MODE_NAMES[mode])) : error;
    }
  }
  return (
    <FormButton
      whileSuspended
      label={WORDS.find}
      title={WORDS.findTitle}
      submitLabel={WORDS.findSubmit}
      submit={find}
    >
      <Field
        label={WORDS.key}
        hint={WORDS.findHint}
        name="key"
        maxLength={200}
        autoComplete="off"
        required
      />
    </FormButton>
  );
}
