import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useRead } from '../api/hooks.js';
import { ApiText } from '../ui/api-text.js';
import { numberText } from '../ui/formats.js';
import { LOCALE } from '../ui/language.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, channelName, Time } from '../ui/values.js';
import { withLabels } from './credential-wording.js';
import { CAUSES, ERROR_KINDS, WORDS } from './wording.js';

export const REFRESH_MS = 10_000;

function total(counts: Record<string, number>): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

export function ChannelHealth(): ReactNode {
  const health = useRead<Schemas['ChannelsHealthView']>('/channels/health', undefined, REFRESH_MS);
  return (
    <Card title={WORDS.health} actions={<span className="soft">{WORDS.lastDay}</span>}>
      <Loaded query={health}>
        {({ data }) => (
          <Table
            rows={data}
            columns={{
              [TERMS.channel]: ({ channel }) => channelName(channel),
              [TERMS.status]: ({ status, cause }) => (
                <span>
                  <Badge status={status} />
                  {cause && (
                    <small className="line">
                      <ApiText text={withLabels(cause)} summary={CAUSES[status]} />
                    </small>
                  )}
                </span>
              ),
              [WORDS.successRate]: ({ success_rate: rate }) =>
                rate?.toLocaleString(LOCALE, { style: 'percent', maximumFractionDigits: 1 }) ?? '–',
              [WORDS.payments]: ({ payments }) => numberText(total(payments)),
              [WORDS.errors]: ({ errors, cause, last_error: last }) => (
                <span>
                  {numberText(total(errors))}
                  {last && (
                    <small className="line">
                      <Time at={last.at} />
                      {last.message !== cause &&
                        WORDS.errorAfterTime(
                          <ApiText
                            text={withLabels(last.message)}
                            summary={ERROR_KINDS[last.kind]}
                          />,
                        )}
                    </small>
                  )}
                </span>
              ),
            }}
          />
        )}
      </Loaded>
    </Card>
  );
}
