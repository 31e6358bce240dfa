import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useRead } from '../api/hooks.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge } from '../ui/values.js';
import { BreakerNotice } from './endpoint-notices.js';
import { SendTest } from './send-test.js';
import { WORDS } from './wording.js';

type Service = Schemas['ServiceView'];
type Breaker = Schemas['OpenBreakerView'];

/** Each URL costs a request, so a longer list sends the merchant to each service's page. */
const URLS_SHOWN = 10;

function useBreaker({ id }: Service): { breaker?: Breaker } | undefined {
  return useRead<Schemas['WebhookEndpointView']>(`/webhook-endpoints/${id}`, undefined, LIVE_MS)
    .data;
}

/** Says so if the service's own URL is not getting its webhooks. The service must have one. */
export function ServiceEndpointNotice({ service }: { service: Service }): ReactNode {
  const breaker = useBreaker(service)?.breaker;
  return (
    breaker && (
      <BreakerNotice name={service.endpoint} breaker={breaker}>
        {WORDS.testCloses}
      </BreakerNotice>
    )
  );
}

function Status({ service }: { service: Service }): ReactNode {
  const endpoint = useBreaker(service);
  return endpoint && <Badge status={endpoint.breaker ? 'down' : 'active'} />;
}

/** A row for each URL, since services that share one share its breaker. */
export function ServiceEndpoints(): ReactNode {
  const query = useRead<List<Service>>('/services', { limit: 100 });
  const services = query.data?.data.filter(({ endpoint }) => endpoint !== 'none') ?? [];
  const sharing = (url: string): Service[] => services.filter(({ endpoint }) => endpoint === url);
  const distinct = services.filter((service) => sharing(service.endpoint)[0] === service);
  const rows = distinct.slice(0, URLS_SHOWN);
  const isWhole = rows.length === distinct.length && query.data?.pagination.next_offset === null;
  if (query.data && rows.length === 0) return null;
  return (
    <Card title={WORDS.ownUrls}>
      <Loaded query={query}>
        {() => (
          <>
            {rows.map((service) => (
              <ServiceEndpointNotice key={service.id} service={service} />
            ))}
            <Table
              rows={rows}
              columns={{
                [TERMS.url]: ({ id, name, endpoint }) => {
                  const others = sharing(endpoint).length - 1;
                  return (
                    <span>
                      <span className="line">{endpoint}</span>
                      <small className="line">
                        <Link href={`/services/${id}`}>
                          <bdi>{name}</bdi>
                        </Link>
                        {others > 0 && WORDS.andMore(others)}
                      </small>
                    </span>
                  );
                },
                [TERMS.status]: (service) => <Status service={service} />,
                Actions: ({ id }) => <SendTest id={id} />,
              }}
            />
            {!isWhole && <p className="soft">{WORDS.otherUrls}</p>}
          </>
        )}
      </Loaded>
    </Card>
  );
}
