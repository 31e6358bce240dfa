import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { CHANNEL_NAMES } from '#libs/web';
import { LIVE_MS, useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { Field, Select } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, channelName, Money } from '../ui/values.js';

type Bill = Schemas['BillView'];

const BILLS = '/reconciliation/bills';

export function Bills(): ReactNode {
  const { api, mode } = useAccount();
  const [, navigate] = useLocation();
  const [share, setShare] = useState<number>();
  const show = ({ id }: Bill): void => navigate(`${BILLS}/${id}`);
  async function upload({ text, file }: FormValues): Promise<void> {
    const bill = file('bill');
    if (!bill) throw new Error('Choose the file of the bill.');
    const query = { channel: text('channel'), date: text('date') };
    show(
      await api
        .upload<Bill>(BILLS, query, bill, { onProgress: setShare })
        .finally(() => setShare(undefined)),
    );
  }
  const actions = (
    <>
      <FormButton
        label="Fetch a day"
        submitLabel="Fetch"
        title="Fetch a bill from the channel"
        isHidden={mode === 'test'}
        submit={({ text }) =>
          api
            .send<Bill>('POST', `${BILLS}/fetch`, { channel: text('channel'), date: text('date') })
            .then(show)
        }
      >
        <Select label="Channel" name="channel" options={CHANNEL_NAMES} />
        <Field label="Day" name="date" type="date" required />
      </FormButton>
      <FormButton
        label="Upload a bill"
        submitLabel="Upload"
        title="Upload a channel's bill"
        submit={upload}
      >
        <Select label="Channel" name="channel" options={CHANNEL_NAMES} />
        <Field
          label="File"
          hint="As the channel serves it, or saved as CSV or .xlsx."
          name="bill"
          type="file"
          required
        />
        <Field
          label="Day (optional)"
          hint="Needed only if the file does not show it."
          name="date"
          type="date"
        />
        {share !== undefined && <progress aria-label="Upload" value={share} />}
      </FormButton>
    </>
  );
  return (
    <Card title="Channel bills" actions={actions}>
      <PagedTable<Bill>
        path={BILLS}
        everyMs={5 * LIVE_MS}
        empty={
          <Empty title="No bills">
            If a connected channel serves a daily bill, it is fetched and matched against your
            payments.
          </Empty>
        }
        columns={{
          Day: ({ id, date }) => <Link href={`${BILLS}/${id}`}>{date}</Link>,
          Channel: ({ channel }) => channelName(channel),
          Status: ({ status }) => <Badge status={status} />,
          Payments: ({ totals, currency }) =>
            totals && <Money of={{ value: totals.payments.amount, currency }} />,
          "Channel's fees": ({ totals, currency }) =>
            totals && <Money of={{ value: totals.fees, currency }} />,
          Discrepancies: ({ discrepancies }) => discrepancies?.total,
        }}
      />
    </Card>
  );
}
