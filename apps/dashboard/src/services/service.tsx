import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { Editions } from '../editions/editions.js';
import { ActionButton, ConfirmButton } from '../ui/actions.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { Badge, channelName, Copyable, Time } from '../ui/values.js';
import { SendTest } from '../webhooks/send-test.js';
import { ServiceEndpointNotice } from '../webhooks/service-endpoints.js';
import { EMAIL_CHOICES } from './after-sale-fields.js';
import { ServiceProblems } from './service-problems.js';
import { goodsOf, pricesOf } from './services.js';
import { Stock } from './stock.js';

type View = Schemas['ServiceView'];

const MOVES: Record<string, Record<string, string>> = {
  draft: { activate: 'Publish' },
  active: { pause: 'Pause' },
  paused: { resume: 'Resume' },
};

export function Service({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/services/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data?.name ?? 'Service'}
      badge={data && <Badge status={data.status} />}
      back={['/services', 'Services']}
      actions={data && <Actions service={data} />}
    >
      <Loaded query={query}>
        {(service) => (
          <>
            <ServiceProblems service={service} />
            {service.endpoint !== 'none' && <ServiceEndpointNotice service={service} />}
            <PaymentLink service={service} />
            <Card title="Details">
              <Facts
                of={{
                  Id: <Copyable text={id} label="the id" />,
                  Description: service.description,
                  Prices: pricesOf(service),
                  Goods: goodsOf(service),
                  Wallets: service.accepted_channels.map(channelName).join(', '),
                  "Buyer's e-mail": EMAIL_CHOICES[service.collect_email],
                  'New links':
                    service.reissues === 0
                      ? 'Only from you'
                      : `A buyer can get ${service.reissues} for each delivery`,
                  'Settles in': service.settlement_currency,
                  'Webhook URL': service.endpoint !== 'none' && (
                    <div className="row">
                      <span>{service.endpoint}</span>
                      <SendTest id={id} />
                    </div>
                  ),
                  Tags: service.tags.join(', '),
                  Updated: <Time at={service.updated_at} />,
                }}
              />
            </Card>
            <Editions service={service} />
            {service.fulfillment?.items && <Stock items={service.fulfillment.items} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function PaymentLink({ service }: { service: View }): ReactNode {
  if (service.status !== 'active' && service.status !== 'deprecated') {
    return (
      <Notice>
        This service takes no payments until you {service.status === 'draft' ? 'publish' : 'resume'}{' '}
        it.
      </Notice>
    );
  }
  return (
    <Card
      title="Payment link"
      actions={
        <a className="button primary" href={service.payment_link} target="_blank">
          Open the link
        </a>
      }
    >
      <div className="stack">
        <Copyable text={service.payment_link} label="the payment link" />
        {!service.livemode && (
          <p className="soft">
            Whoever has a test link gets the goods without paying, so keep it to yourself.
          </p>
        )}
      </div>
    </Card>
  );
}

function Actions({ service: { id, name, status } }: { service: View }): ReactNode {
  const { api } = useAccount();
  const [, navigate] = useLocation();
  const move = (action: string) => () => api.send('PATCH', `/services/${id}/${action}`);
  return (
    <>
      <Link className="button" href={`/services/${id}/edit`}>
        Edit
      </Link>
      {Object.entries(MOVES[status] ?? {}).map(([action, label]) => (
        <ActionButton key={action} run={move(action)}>
          {label}
        </ActionButton>
      ))}
      <ConfirmButton
        label="Deprecate"
        kind="the service"
        name={name}
        isHidden={status !== 'active' && status !== 'paused'}
        submit={move('deprecate')}
      >
        <p>
          It takes payments, but buyers' agents are told that it is on its way out. After that it
          can only be deleted.
        </p>
      </ConfirmButton>
      <ConfirmButton
        label="Delete"
        kind="the service"
        name={name}
        isHidden={status === 'active'}
        submit={() => api.send('DELETE', `/services/${id}`).then(() => navigate('/services'))}
      >
        <p>
          This cannot be undone. Its payments and deliveries stay, and its subscriptions end with
          their period.
        </p>
      </ConfirmButton>
    </>
  );
}
