import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useRead } from '../api/hooks.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge } from '../ui/values.js';
import { BreakerNotice } from './endpoint-notices.js';
import { SendTest } from './send-test.js';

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
        Once it is mended, send it a test: a success closes the breaker.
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
    <Card title="Your services' own URLs">
      <Loaded query={query}>
        {() => (
          <>
            {rows.map((service) => (
              <ServiceEndpointNotice key={service.id} service={service} />
            ))}
            <Table
              rows={rows}
              columns={{
                URL: ({ id, name, endpoint }) => {
                  const others = sharing(endpoint).length - 1;
                  return (
                    <span>
                      <span className="line">{endpoint}</span>
                      <small className="line">
                        <Link href={`/services/${id}`}>
                          <bdi>{name}</bdi>
                        </Link>
                        {others > 0 && ` and ${others} more`}
                      </small>
                    </span>
                  );
                },
                Status: (service) => <Status service={service} />,
                Actions: ({ id }) => <SendTest id={id} />,
              }}
            />
            {!isWhole && <p className="soft">Any other URL is on its service's page.</p>}
          </>
        )}
      </Loaded>
    </Card>
  );
}
