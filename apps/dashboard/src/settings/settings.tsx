import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useRead } from '../api/hooks.js';
import { Field } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';

type Support = Schemas['SupportView'];

const SUPPORT = '/merchant/support';

export function Settings(): ReactNode {
  const query = useRead<Support>(SUPPORT);
  return (
    <Page title="Settings">
      <div className="editor">
        <Card title="Support contact">
          <Loaded query={query}>
            {(support) => query.isFetchedAfterMount && <SupportForm support={support} />}
          </Loaded>
        </Card>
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
      submitLabel="Save"
      extra={<span role="status">{isSaved && <span className="badge good">Saved</span>}</span>}
    >
      <p className="soft">
        Buyers see this beside your name, <bdi>{merchant.name}</bdi>, on their pages and in their
        mail. It is the same in test and live mode. Leave a field empty to hide it.
      </p>
      <div className="stack" onChange={() => setSaved(false)}>
        <Field
          label="E-mail address"
          name="email"
          inputMode="email"
          defaultValue={support.email ?? ''}
        />
        <Field
          label="Help page"
          hint="Such as https://shop.example/help"
          name="url"
          inputMode="url"
          defaultValue={support.url ?? ''}
        />
        <Field
          label="Phone number"
          hint="With the country code, for buyers abroad."
          name="phone"
          type="tel"
          defaultValue={support.phone ?? ''}
        />
      </div>
    </Form>
  );
}
