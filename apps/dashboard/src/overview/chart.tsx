import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { CHANNELS } from '#libs/web';
import { channelName, listText, moneyText } from '../ui/formats.js';
import { LOCALE } from '../ui/language.js';
import { WORDS } from './wording.js';

const LABELS = 7;

interface Props {
  currency: string;
  buckets: string[];
  series: Schemas['RevenueSeriesView'][];
}

/** A round number that is not below the value. */
function roundUp(value: number): number {
  if (value <= 0) return 0;
  const power = 10 ** Math.floor(Math.log10(value));
  return Math.ceil(
    power * ([1, 1.5, 2, 3, 4, 5, 6, 8].find((step) => step * power >= value) ?? 10),
  );
}

function labelOf(start: string, buckets: string[]): string {
  const isHourly = Date.parse(buckets[1] ?? '') - Date.parse(buckets[0] ?? '') < 7_200_000;
  const daily: Intl.DateTimeFormatOptions =
    buckets.length <= 7 ? { weekday: 'short' } : { day: 'numeric' };
  return new Date(start).toLocaleString(
    LOCALE,
    isHourly ? { hour: '2-digit', minute: '2-digit', hour12: false } : daily,
  );
}

/** Stacked bars. An hour or day whose refunds exceed its sales hangs below the line. */
export function Chart({ currency, buckets, series }: Props): ReactNode {
  const money = (value: number): string => moneyText({ value, currency });
  const stacks = buckets.map((_, at) =>
    series
      .map(({ channel, points }) => ({ channel, value: points[at] ?? 0 }))
      .filter(({ value }) => value !== 0),
  );
  const tallest = (sign: number): number =>
    roundUp(
      Math.max(
        ...stacks.map((stack) =>
          stack.reduce((sum, { value }) => sum + Math.max(0, sign * value), 0),
        ),
      ),
    );
  const [top, bottom] = [tallest(1), tallest(-1)];
  const share = (value: number): string => `${(100 * value) / (top + bottom || 1)}%`;
  const titles = stacks.map((stack, at) =>
    WORDS.bar(
      labelOf(buckets[at] ?? '', buckets),
      listText(stack.map(({ channel, value }) => `${channelName(channel)} ${money(value)}`)),
    ),
  );
  const described = titles.filter((_, at) => stacks[at]?.length);
  return (
    <div className="chart" role="img" aria-label={WORDS.chart(described)}>
      <div className="axis">
        <span>{money(top)}</span>
        <span>{money(bottom ? -bottom : 0)}</span>
      </div>
      <div className="plot">
        <div className="zero" style={{ bottom: share(bottom) }} />
        {stacks.map((stack, at) => (
          <div key={buckets[at]} className="bucket" title={titles[at]}>
            {stack.map(({ channel, value }, layer) => {
              const below = stack
                .slice(0, layer)
                .reduce((sum, other) => sum + (other.value * value > 0 ? other.value : 0), 0);
              return (
                <i
                  key={layer}
                  style={{
                    background: CHANNELS[channel]?.color,
                    bottom: share(bottom + below + Math.min(0, value)),
                    height: share(Math.abs(value)),
                  }}
                />
              );
            })}
            {at % Math.ceil(buckets.length / LABELS) === 0 && (
              <span>{labelOf(buckets[at] ?? '', buckets)}</span>
            )}
          </div>
        ))}
      </div>
    </div>
  );
}
