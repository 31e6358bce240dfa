import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ConfirmButton } from '../ui/actions.js';
import { ApiText } from '../ui/api-text.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Time } from '../ui/values.js';
import { fileName, filesOf, OfferButton } from './offer-button.js';
import { WORDS } from './wording.js';

type Service = Schemas['ServiceView'];
type Edition = Schemas['EditionView'];

/** Offers a service's present files to its earlier buyers, and shows how the latest offers went. */
export function Editions({ service }: { service: Service }): ReactNode {
  return filesOf(service).length > 0 && <EditionsCard service={service} />;
}

function EditionsCard({ service }: { service: Service }): ReactNode {
  const query = useRead<List<Edition>>('/editions', { service_id: service.id, limit: 5 }, LIVE_MS);
  const isUnderWay = filesOf(service).every(({ checksum }) =>
    query.data?.data.some(
      ({ status, goods }) => status === 'running' && goods.checksum === checksum,
    ),
  );
  return (
    <Card title={WORDS.title} actions={<OfferButton service={service} isHidden={isUnderWay} />}>
      <Loaded query={query}>
        {({ data }) =>
          data.length === 0 ? (
            <p className="soft">{WORDS.none}</p>
          ) : (
            <Table
              rows={data}
              columns={{
                [WORDS.file]: ({ goods, note }) => (
                  <span>
                    <bdi>{fileName(goods)}</bdi>
                    <small className="line">{note}</small>
                  </span>
                ),
                [TERMS.status]: ({ status }) => <Badge status={status} />,
                [WORDS.progress]: (edition) => <Progress edition={edition} />,
                [WORDS.started]: ({ created_at }) => <Time at={created_at} />,
                Actions: (edition) => <StopButton edition={edition} />,
              }}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

function Progress({ edition }: { edition: Edition }): ReactNode {
  const { status, total, offered, skipped, failed, failure } = edition;
  const done = offered + skipped + failed;
  return (
    <span>
      {status === 'running' && (
        <progress aria-label={WORDS.paymentsDone} value={done} max={total} />
      )}
      <span className="line">{WORDS.counts(edition)}</span>
      {status === 'completed' && offered === 0 && skipped > 0 && (
        <small className="line">{WORDS.nobodyOwed}</small>
      )}
      {failure && (
        <small className="line">
          <ApiText text={failure.message} summary={WORDS.failed} /> {WORDS.offerAgain}
        </small>
      )}
    </span>
  );
}

function StopButton({ edition }: { edition: Edition }): ReactNode {
  const { api } = useAccount();
  return (
    <ConfirmButton
      label={WORDS.stop}
      look="small"
      kind={WORDS.offering}
      name={fileName(edition.goods)}
      isHidden={edition.status !== 'running'}
      submit={() => api.send('POST', `/editions/${edition.id}/cancel`)}
    >
      <p>{WORDS.stopText}</p>
    </ConfirmButton>
  );
}
