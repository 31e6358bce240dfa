import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS } from '../api/hooks.js';
import { textOf } from '../ui/language.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';

import { TERMS } from '../ui/terms.js';
import { Json, sizeText, Time } from '../ui/values.js';
import { EVENTS } from './event-wording.js';
import { ACTORS, OUTCOMES } from './value-wording.js';
import { WORDS } from './wording.js';

const TONES: Record<string, string> = { delivered: 'good', partial: 'busy', dropped: 'bad' };

export function Timeline({ id }: { id: string }): ReactNode {
  return (
    <PagedTable<Schemas['StoredEventView']>
      path={`/deliveries/${id}/events`}
      limit={50}
      everyMs={LIVE_MS}
      empty={null}
      columns={{
        [WORDS.event]: ({ type, data, hash }) => (
          <details>
            <summary>
              {textOf(EVENTS, type)}
              {typeof data.eventType === 'string' && (
                <small>
                  {' '}
                  <code>{data.eventType}</code>
                </small>
              )}
            </summary>
            <Json of={{ ...data, hash }} />
          </details>
        ),
        [WORDS.by]: ({ actor }) => (
          <span title={actor}>{textOf(ACTORS, actor.split(':')[0] ?? actor)}</span>
        ),
        [TERMS.time]: ({ created_at }) => <Time at={created_at} />,
      }}
    />
  );
}

export function AccessLog({ id }: { id: string }): ReactNode {
  return (
    <PagedTable<Schemas['AccessLogEntryView']>
      path={`/deliveries/${id}/access-logs`}
      everyMs={5 * LIVE_MS}
      empty={<Empty title={WORDS.unopened}>{WORDS.unopenedHint}</Empty>}
      columns={{
        [WORDS.outcome]: ({ outcome }) => (
          <span className={`badge ${TONES[outcome] ?? ''}`}>{textOf(OUTCOMES, outcome)}</span>
        ),
        [TERMS.sent]: ({ bytes_served }) => sizeText(bytes_served),
        [WORDS.from]: ({ ip_address, user_agent }) => (
          <span>
            {ip_address}
            <small className="line" lang="en">
              {user_agent}
            </small>
          </span>
        ),
        [TERMS.time]: ({ timestamp }) => <Time at={timestamp} />,
      }}
    />
  );
}
