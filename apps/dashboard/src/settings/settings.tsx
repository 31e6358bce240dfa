import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useRead } from '../api/hooks.js';
import { ExportCard } from '../suspension/export-card.js';
import { OwnTerms } from '../terms/own-terms.js';
import { Field } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { WORDS } from './wording.js';

type Support = Schemas['SupportView'];

const SUPPORT = '/merchant/support';

export function Settings(): ReactNode {
  const query = useRead<Support>(SUPPORT);
  return (
    <Page title={WORDS.title}>
      <div className="editor stack">
        <Card title={WORDS.support}>
          <Loaded query={query}>
            {(support) => query.isFetchedAfterMount && <SupportForm support={support} />}
          </Loaded>
        </Card>
        <OwnTerms />
        <ExportCard />
      </div>
    </Page>
  );
}

function SupportForm({ support }: { support: Support }): ReactNode {
  const { api, merchant } = useAccount();
  const [isSaved, setSaved] = useState(false);
  async function save({ text }: FormValues): Promise<void> {
    setSaved(false);
    const contact = { email: text('email'), url: text('url'), phone: text('phone') };
    await api.inLiveMode().send('PUT', SUPPORT, contact);
    setSaved(true);
  }
  return (
    <Form
      submit={save}
      submitLabel={WORDS.save}
      extra={
        <span role="status">{isSaved && <span className="badge good">{WORDS.saved}</span>}</span>
      }
    >
      <p className="soft">{WORDS.about(<bdi>{merchant.name}</bdi>)}</p>
      <div className="stack" onChange={() => setSaved(false)}>
        <Field
          label={WORDS.email}
          name="email"
          inputMode="email"
          defaultValue={support.email ?? ''}
        />
        <Field
          label={WORDS.helpPage}
          hint={WORDS.helpPageHint}
          name="url"
          inputMode="url"
          defaultValue={support.url ?? ''}
        />
        <Field
          label={WORDS.phone}
          hint={WORDS.phoneHint}
          name="phone"
          type="tel"
          defaultValue={support.phone ?? ''}
        />
      </div>
    </Form>
  );
}
