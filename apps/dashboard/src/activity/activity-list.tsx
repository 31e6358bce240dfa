import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../api/client.js';
import { Empty } from '../ui/states.js';
import { type Columns, PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Id, Time } from '../ui/values.js';
import { actionText } from './action-wording.js';
import { Details } from './details.js';
import { useActivityFilters, useFilterAddress } from './filters.js';
import { ACTOR_TYPES, WORDS } from './wording.js';

export type Entry = Schemas['ActivityView'];

interface Props {
  path: string;
  query?: Query;
  /** They stand before the time. */
  columns?: Columns<Entry>;
  /** The object's own page, if the reader has one. */
  pageOf?: (object: Entry['object']) => string | undefined;
  marksTestMode?: boolean;
}

function Who({ actor: { type, id, name, email } }: Entry): ReactNode {
  const addressOf = useFilterAddress();
  return (
    <span>
      <Link className="line" href={addressOf({ actor: id })} title={WORDS.onlyBy}>
        <bdi className={type === 'key' && name?.startsWith('…') ? 'id' : undefined}>
          {name ?? ACTOR_TYPES[type]}
        </bdi>
      </Link>
      {name && (
        <small className="line soft">{email && email !== name ? email : ACTOR_TYPES[type]}</small>
      )}
    </span>
  );
}

function Target({ object, pageOf }: Pick<Entry, 'object'> & Pick<Props, 'pageOf'>): ReactNode {
  const addressOf = useFilterAddress();
  const { id, name } = object;
  if (id === null) return null;
  const page = pageOf?.(object);
  const text = name && !name.startsWith('…') ? <bdi>{name}</bdi> : <code>{name ?? id}</code>;
  return (
    <span>
      <span className="line">{page ? <Link href={page}>{text}</Link> : text}</span>
      <small>
        <Link href={addressOf({ object: id })}>{WORDS.history}</Link>
      </small>
    </span>
  );
}

/** The log with its filters, for the dashboard and the console. */
export function ActivityList({ path, query, columns, pageOf, marksTestMode }: Props): ReactNode {
  const filters = useActivityFilters();
  return (
    <div className="stack">
      {filters.controls}
      {filters.isBackwards ? (
        <Empty title={WORDS.backwards} />
      ) : (
        <PagedTable<Entry>
          path={path}
          query={{ ...query, ...filters.query }}
          empty={<Empty title={filters.isFiltered ? WORDS.noMatch : WORDS.none} />}
          columns={{
            [WORDS.what]: ({ action, details, livemode }) => (
              <span>
                {actionText(action)}
                {marksTestMode && livemode === false && (
                  <small className="line soft">{WORDS.testMode}</small>
                )}
                <Details of={details} />
              </span>
            ),
            [WORDS.object]: ({ object }) => <Target object={object} pageOf={pageOf} />,
            [WORDS.who]: (entry) => <Who {...entry} />,
            ...columns,
            [TERMS.time]: ({ created_at, request_id }) => (
              <span>
                <Time at={created_at} />
                {request_id && (
                  <small className="line soft request" title={WORDS.request}>
                    <Id id={request_id} />
                  </small>
                )}
              </span>
            ),
          }}
        />
      )}
    </div>
  );
}
