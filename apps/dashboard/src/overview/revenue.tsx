import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { CHANNELS } from '#libs/web';
import { useRead, useRereadOnChange } from '../api/hooks.js';
import { useParam } from '../ui/address.js';
import { Segments } from '../ui/fields.js';
import { channelName, moneyText } from '../ui/formats.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Money } from '../ui/values.js';
import { Chart } from './chart.js';
import { WORDS } from './wording.js';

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
      title={WORDS.revenue}
      actions={
        <Segments
          label={WORDS.period}
          value={period}
          options={WORDS.periods}
          onChange={setPeriod}
        />
      }
    >
      <Loaded query={revenue}>
        {({ buckets, series }) =>
          series.length === 0 ? (
            <Empty title={WORDS.noRevenue(WORDS.periods[period])}>{WORDS.noRevenueText}</Empty>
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
        <p className="figure">{moneyText({ value, currency })}</p>
        <p className="soft">{WORDS.net}</p>
        <ul className="legend">
          {series.map(({ channel, payer_amount, payments }) => (
            <li key={channel + payer_amount.currency}>
              <span className="swatch" style={{ background: CHANNELS[channel]?.color }} />
              <span>
                {channelName(channel)} <small>{WORDS.payments(payments)}</small>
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
