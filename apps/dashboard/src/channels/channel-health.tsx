import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useRead } from '../api/hooks.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, channelName, Time } from '../ui/values.js';
import { withLabels } from './credential-words.js';

export const REFRESH_MS = 10_000;

function total(counts: Record<string, number>): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

export function ChannelHealth(): ReactNode {
  const health = useRead<Schemas['ChannelsHealthView']>('/channels/health', undefined, REFRESH_MS);
  return (
    <Card title="Channel health" actions={<span className="soft">Last 24 hours</span>}>
      <Loaded query={health}>
        {({ data }) => (
          <Table
            rows={data}
            columns={{
              Channel: ({ channel }) => channelName(channel),
              Status: ({ status, cause }) => (
                <span>
                  <Badge status={status} />
                  {cause && <small className="line">{withLabels(cause)}</small>}
                </span>
              ),
              'Success rate': ({ success_rate: rate }) =>
                rate?.toLocaleString(undefined, { style: 'percent', maximumFractionDigits: 1 }) ??
                '–',
              Payments: ({ payments }) => total(payments),
              Errors: ({ errors, cause, last_error: last }) => (
                <span>
                  {total(errors)}
                  {last && (
                    <small className="line">
                      <Time at={last.at} />
                      {last.message !== cause && `: ${withLabels(last.message)}`}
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
