import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { inWords, useFilter } from '../ui/fields.js';
import { listText } from '../ui/formats.js';
import { Card, Page } from '../ui/page.js';
import { IfAllowed } from '../ui/permissions.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Time } from '../ui/values.js';
import { blockText } from './bundles/block-text.js';
import { allBlocksOf } from './bundles/service-goods.js';
import { offersOf } from './offers.js';
import { ShopLink } from './shop-link.js';
import { WORDS } from './wording.js';

type Service = Schemas['ServiceView'];

const STATUSES = inWords(['draft', 'active', 'paused', 'deprecated'], 'service');

function goodsText(service: Service): string {
  return listText([...new Set(allBlocksOf(service).map(blockText))]) || WORDS.serverDelivers;
}

export function ServiceBadges({
  service: { status, listed, takedown },
}: {
  service: Service;
}): ReactNode {
  return (
    <>
      <Badge status={takedown ? 'taken_down' : status} of="service" />{' '}
      {!listed && <span className="badge">{WORDS.unlisted}</span>}
    </>
  );
}

function ProblemBadge({ service: { payable, problems } }: { service: Service }): ReactNode {
  if (payable)
    return problems.length > 0 && <span className="badge warn">{WORDS.partlyPayable}</span>;
  const isSoldOut = problems.length > 0 && problems.every(({ code }) => code === 'out_of_stock');
  return <span className="badge bad">{isSoldOut ? WORDS.soldOut : WORDS.unpayable}</span>;
}

export function Services(): ReactNode {
  const [status, filter] = useFilter('status', TERMS.anyStatus, STATUSES);
  return (
    <Page
      title={WORDS.services}
      actions={
        <>
          {filter}
          <ShopLink />
          <IfAllowed needs="services:write">
            <Link className="button primary" href="/services/new">
              {WORDS.newService}
            </Link>
          </IfAllowed>
        </>
      }
    >
      <Card>
        <PagedTable<Service>
          path="/services"
          query={{ status }}
          empty={<Empty title={WORDS.none}>{WORDS.noneText}</Empty>}
          columns={{
            [TERMS.name]: ({ id, name }) => <Link href={`/services/${id}`}>{name}</Link>,
            [TERMS.status]: (service) => (
              <span>
                <ServiceBadges service={service} /> <ProblemBadge service={service} />
              </span>
            ),
            [WORDS.prices]: (service) =>
              offersOf(service)
                .map(({ price }) => price)
                .join(' · '),
            [WORDS.goods]: (service) => <span className="line">{goodsText(service)}</span>,
            [TERMS.created]: ({ created_at }) => <Time at={created_at} />,
          }}
        />
      </Card>
    </Page>
  );
}
