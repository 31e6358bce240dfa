import type { ReactNode } from 'react';
import { CHANNEL_NAMES } from '#libs/web';
import { useAccount } from '../api/hooks.js';
import { Field, Select } from '../ui/fields.js';
import { type FormValues, Form } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Balance, Withdrawals } from './balance.js';
import { Bills } from './bills.js';

export function Reconciliation(): ReactNode {
  return (
    <Page title="Reconciliation">
      <Balance />
      <Withdrawals />
      <Card title="Reports">
        <Reports />
      </Card>
      <Bills />
    </Page>
  );
}

function Reports(): ReactNode {
  const { api } = useAccount();
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const today = new Date().toLocaleDateString('sv');
  function download({ text }: FormValues): Promise<void> {
    const query = Object.fromEntries(
      ['start', 'end', 'timezone', 'channels', 'columns'].map((name) => [name, text(name)]),
    );
    return api.download(
      '/reconciliation/export',
      query,
      `itpay-${query.start ?? ''}-to-${query.end ?? ''}.csv`,
    );
  }
  return (
    <Form submit={download} submitLabel="Download CSV">
      <div className="row fields">
        <Field
          label="From"
          name="start"
          type="date"
          defaultValue={`${today.slice(0, 8)}01`}
          required
        />
        <Field label="To" name="end" type="date" defaultValue={today} required />
        <Select
          label="Days in"
          name="timezone"
          options={{
            [zone]: zone,
            UTC: 'UTC',
            'Asia/Shanghai': 'Asia/Shanghai',
            'Asia/Bangkok': 'Asia/Bangkok',
          }}
        />
        <Select label="Channel" name="channels" options={{ '': 'All', ...CHANNEL_NAMES }} />
        <Select
          label="Columns"
          name="columns"
          options={{ extended: 'For spreadsheets', standard: 'Standard' }}
        />
      </div>
    </Form>
  );
}
