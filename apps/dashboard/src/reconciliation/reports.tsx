import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../api/client.js';
import { useAccount, useRead } from '../api/hooks.js';
import { useParam } from '../ui/address.js';
import { Field, Select } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { CHANNEL_LABELS, listText, moneyText, numberText } from '../ui/formats.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Money } from '../ui/values.js';
import { WORDS } from './wording.js';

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
  const channels = Object.hasOwn(CHANNEL_LABELS, givenChannel) ? givenChannel : '';
  const period = { start, end, timezone, channels };
  const download = ({ text }: FormValues): Promise<void> =>
    api.download(
      '/reconciliation/export',
      { ...period, columns: text('columns') },
      `itpay-${start}-to-${end}.csv`,
    );
  return (
    <Card title={WORDS.reports}>
      <Form whileSuspended submit={download} submitLabel={WORDS.downloadCsv}>
        <div className="row fields">
          <Field
            key={`start ${timezone}`}
            label={WORDS.from}
            name="start"
            type="date"
            defaultValue={start}
            onChange={({ target }) => setStart(target.value)}
            required
          />
          <Field
            key={`end ${timezone}`}
            label={WORDS.to}
            name="end"
            type="date"
            min={start}
            defaultValue={end}
            onChange={({ target }) => setEnd(target.value)}
            required
          />
          <Select
            label={WORDS.daysIn}
            name="timezone"
            options={Object.fromEntries(zones.map((zone) => [zone, zone]))}
            value={timezone}
            onChange={({ target }) => setZone(target.value)}
          />
          <Select
            label={TERMS.channel}
            name="channels"
            options={{ '': WORDS.all, ...CHANNEL_LABELS }}
            value={channels}
            onChange={({ target }) => setChannel(target.value)}
          />
          <Select label={WORDS.columns} name="columns" options={WORDS.layouts} />
        </div>
        {start > end ? (
          <Notice>{WORDS.backwards}</Notice>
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
      {({ by_settlement_currency: totals, discounts }) =>
        totals.length === 0 ? (
          <Empty title={WORDS.nothingInPeriod} />
        ) : (
          <>
            <Table
              rows={totals}
              columns={{
                [WORDS.totalsIn]: ({ currency }) => currency,
                [WORDS.payments]: ({ payments }) => numberText(payments),
                [WORDS.refunds]: ({ refunds }) => numberText(refunds),
                [WORDS.netSales]: ({ total_settlement }) => <Money of={total_settlement} />,
                [WORDS.fees]: ({ total_fees }) => <Money of={total_fees} />,
                [WORDS.afterFees]: ({ net_payout }) => <Money of={net_payout} />,
              }}
            />
            {discounts.length > 0 && (
              <p className="soft">{WORDS.afterDiscounts(listText(discounts.map(moneyText)))}</p>
            )}
          </>
        )
      }
    </Loaded>
  );
}
