import type { ReactNode } from 'react';
import { Link, useLocation, useSearchParams } from 'wouter';
import type { Query } from '../api/client.js';
import { useParam } from '../ui/address.js';
import { Field } from '../ui/fields.js';
import { WORDS } from './wording.js';

const NAMES = ['actor', 'object', 'from', 'to'] as const;

/** The start of the reader's day, so many days later. A year that is half typed counts as no date. */
function startOf(day: string, daysLater = 0): string | undefined {
  const start = new Date(`${day}T00:00`);
  start.setDate(start.getDate() + daysLater);
  return /^2\d{3}-/.test(day) && !Number.isNaN(start.getTime()) ? start.toISOString() : undefined;
}

/** This screen's address with that filter alone. */
export function useFilterAddress(): (only?: { actor: string } | { object: string }) => string {
  const [location] = useLocation();
  const [search] = useSearchParams();
  const kept = [...search].filter(
    ([name]) => !NAMES.some((own) => own === name) && !name.endsWith('-page'),
  );
  return (only) =>
    `${location}?${new URLSearchParams({ ...Object.fromEntries(kept), ...only }).toString()}`;
}

export function useActivityFilters(): {
  query: Query;
  isFiltered: boolean;
  isBackwards: boolean;
  controls: ReactNode;
} {
  const [actor] = useParam('actor');
  const [object, setObject] = useParam('object');
  const [from, setFrom] = useParam('from');
  const [to, setTo] = useParam('to');
  const addressOf = useFilterAddress();
  const [since, until] = [startOf(from), startOf(to, 1)];
  const isFiltered = [actor, object, from, to].some(Boolean);
  return {
    query: { actor_id: actor || undefined, object_id: object.trim() || undefined, since, until },
    isFiltered,
    isBackwards: since !== undefined && until !== undefined && until <= since,
    controls: (
      <div className="stack">
        <div className="row fields">
          <Field
            label={WORDS.from}
            type="date"
            value={from}
            onChange={({ target }) => setFrom(target.value)}
          />
          <Field
            label={WORDS.to}
            type="date"
            value={to}
            onChange={({ target }) => setTo(target.value)}
          />
          <Field
            label={WORDS.objectId}
            type="search"
            maxLength={255}
            value={object}
            onChange={({ target }) => setObject(target.value)}
          />
        </div>
        {isFiltered && (
          <p>
            {actor && WORDS.narrowedTo} <Link href={addressOf()}>{WORDS.clear}</Link>
          </p>
        )}
      </div>
    ),
  };
}
