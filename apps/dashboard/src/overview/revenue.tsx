import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { CHANNELS, formatMoney } from '#libs/web';
import { useRead, useRereadOnChange } from '../api/hooks.js';
import { useParam } from '../ui/address.js';
import { Segments } from '../ui/fields.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { channelName, Money } from '../ui/values.js';
import { Chart } from './chart.js';

const PERIODS = { day: 'Today', week: 'This week', month: 'This month' };
const REVENUE = '/reconciliation/revenue';
/** For a change to a payment that is not on the screen. Each read sums up the whole period. */
const REFRESH_MS = 15_000;

type Series = Schemas['RevenueSeriesView'];

export function Revenue(): ReactNode {
  const [given, setPeriod] = useParam('period');
  const period = given === 'week' || given === 'month' ? given : 'day';
  const timezone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const revenue = useRead<Schemas['RevenueView']>(REVENUE, { period, timezone }, REFRESH_MS);
  useRereadOnChange(REVENUE, '/payment-intents');
  return (
    <Card
      title="Revenue"
      actions={<Segments label="Period" value={period} options={PERIODS} onChange={setPeriod} />}
    >
      <Loaded query={revenue}>
        {({ buckets, series }) =>
          series.length === 0 ? (
            <Empty title={`No revenue ${PERIODS[period].toLowerCase()}`}>
              Payments show here by channel as they succeed.
            </Empty>
          ) : (
            [...Map.groupBy(series, ({ settlement }) => settlement.currency)].map(
              ([currency, own]) => (
                <InCurrency key={currency} currency={currency} buckets={buckets} series={own} />
              ),
            )
          )
        }
      </Loaded>
    </Card>
  );
}

function InCurrency({
  currency,
  buckets,
  series,
}: {
  currency: string;
  buckets: string[];
  series: Series[];
}): ReactNode {
  const value = series.reduce((sum, { settlement }) => sum + settlement.value, 0);
  return (
    <div className="revenue">
      <div>
        <p className="figure">{formatMoney({ value, currency })}</p>
        <p className="soft">Net of refunds, before fees</p>
        <ul className="legend">
          {series.map(({ channel, payer_amount, payments }) => (
            <li key={channel + payer_amount.currency}>
              <span className="swatch" style={{ background: CHANNELS[channel]?.color }} />
              <span>
                {channelName(channel)}{' '}
                <small>
                  {payments} {payments === 1 ? 'payment' : 'payments'}
                </small>
              </span>
              <Money of={payer_amount} />
            </li>
          ))}
        </ul>
      </div>
      <Chart currency={currency} buckets={buckets} series={series} />
    </div>
  );
}
