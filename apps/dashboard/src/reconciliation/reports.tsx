import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { CHANNEL_NAMES } from '#libs/web';
import type { Query } from '../api/client.js';
import { useAccount, useRead } from '../api/hooks.js';
import { useParam } from '../ui/address.js';
import { Field, Select } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Money } from '../ui/values.js';

const COLUMNS = {
  spreadsheet: 'For spreadsheets',
  standard: 'For programs: ten columns',
  extended: 'For programs: all columns',
};

/** The address may hold anything, and a date control is empty while it is being typed in. */
function useDay(name: string, usual: string): [day: string, set: (day: string) => void] {
  const [given, set] = useParam(name);
  const isDay = (text: string): boolean => /^2\d{3}-\d\d-\d\d$/.test(text);
  return [
    isDay(given) ? given : usual,
    (day) => {
      if (isDay(day)) set(day);
    },
  ];
}

export function Reports(): ReactNode {
  const { api } = useAccount();
  const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const [givenZone, setZone] = useParam('timezone');
  const zones = [ownZone, 'UTC', 'Asia/Shanghai', 'Asia/Bangkok'];
  const timezone = zones.includes(givenZone) ? givenZone : ownZone;
  const today = new Date().toLocaleDateString('sv', { timeZone: timezone });
  const [start, setStart] = useDay('start', `${today.slice(0, 8)}01`);
  const [end, setEnd] = useDay('end', today);
  const [givenChannel, setChannel] = useParam('channel');
  const channels = Object.hasOwn(CHANNEL_NAMES, givenChannel) ? givenChannel : '';
  const period = { start, end, timezone, channels };
  const download = ({ text }: FormValues): Promise<void> =>
    api.download(
      '/reconciliation/export',
      { ...period, columns: text('columns') },
      `itpay-${start}-to-${end}.csv`,
    );
  return (
    <Card title="Reports">
      <Form submit={download} submitLabel="Download CSV">
        <div className="row fields">
          <Field
            key={`start ${timezone}`}
            label="From"
            name="start"
            type="date"
            defaultValue={start}
            onChange={({ target }) => setStart(target.value)}
            required
          />
          <Field
            key={`end ${timezone}`}
            label="To"
            name="end"
            type="date"
            min={start}
            defaultValue={end}
            onChange={({ target }) => setEnd(target.value)}
            required
          />
          <Select
            label="Days in"
            name="timezone"
            options={Object.fromEntries(zones.map((zone) => [zone, zone]))}
            value={timezone}
            onChange={({ target }) => setZone(target.value)}
          />
          <Select
            label="Channel"
            name="channels"
            options={{ '': 'All', ...CHANNEL_NAMES }}
            value={channels}
            onChange={({ target }) => setChannel(target.value)}
          />
          <Select label="Columns" name="columns" options={COLUMNS} />
        </div>
        {start > end ? (
          <Notice>The period ends before it starts.</Notice>
        ) : (
          // The key keeps one period's totals from standing in for another's.
          <Totals key={JSON.stringify(period)} period={period} />
        )}
      </Form>
    </Card>
  );
}

function Totals({ period }: { period: Query }): ReactNode {
  const query = useRead<Schemas['SummaryView']>('/reconciliation/summary', period);
  return (
    <Loaded query={query}>
      {({ by_settlement_currency: totals }) =>
        totals.length === 0 ? (
          <Empty title="No payments or refunds in this period" />
        ) : (
          <Table
            rows={totals}
            columns={{
              'Totals in': ({ currency }) => currency,
              Payments: ({ payments }) => payments.toLocaleString(),
              Refunds: ({ refunds }) => refunds.toLocaleString(),
              'Sales less refunds': ({ total_settlement }) => <Money of={total_settlement} />,
              Fees: ({ total_fees }) => <Money of={total_fees} />,
              'After fees': ({ net_payout }) => <Money of={net_payout} />,
            }}
          />
        )
      }
    </Loaded>
  );
}
