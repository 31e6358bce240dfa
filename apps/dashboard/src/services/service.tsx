import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { Editions } from '../editions/editions.js';
import { ActionButton, ConfirmButton } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { IfAllowed } from '../ui/permissions.js';
import { Loaded, Notice } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { Copyable } from '../ui/values.js';
import { ServiceEndpointNotice } from '../webhooks/service-endpoints.js';
import { Details } from './details.js';
import { Offers } from './offers.js';
import { ServiceProblems } from './service-problems.js';
import { ServiceBadges } from './services.js';
import { ShopLink } from './shop-link.js';
import { Stock } from './stock.js';
import { WORDS } from './wording.js';

type View = Schemas['ServiceView'];

const MOVES: Record<string, Record<string, string>> = {
  draft: { activate: WORDS.publish },
  active: { pause: WORDS.pause },
  paused: { resume: WORDS.resume },
};

export function Service({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/services/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data?.name ?? TERMS.service}
      badge={data && <ServiceBadges service={data} />}
      back={['/services', WORDS.services]}
      actions={data && <Actions service={data} />}
    >
      <Loaded query={query}>
        {(service) => (
          <>
            <ServiceProblems service={service} />

            <IfAllowed needs="webhooks:read">
              {service.endpoint !== 'none' && <ServiceEndpointNotice service={service} />}
            </IfAllowed>
            <PaymentLink service={service} />
            <Offers service={service} />
            <Details service={service} />
            <IfAllowed needs="deliveries:read">
              <Editions service={service} />
              <Stock service={service} />
            </IfAllowed>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function PaymentLink({ service }: { service: View }): ReactNode {
  if (service.takedown) return null;
  if (service.status !== 'active' && service.status !== 'deprecated') {
    return (
      <Notice>{service.status === 'draft' ? WORDS.untilPublished : WORDS.untilResumed}</Notice>
    );
  }
  return (
    <Card
      title={WORDS.paymentLink}
      actions={
        <>
          {service.listed && <ShopLink />}
          <a className="button primary" href={service.payment_link} target="_blank">
            {WORDS.openLink}
          </a>
        </>
      }
    >
      <div className="stack">
        <Copyable text={service.payment_link} label={WORDS.thePaymentLink} />
        {!service.listed && <p className="soft">{WORDS.isUnlisted}</p>}
        {!service.livemode && <p className="soft">{WORDS.testLink}</p>}
      </div>
    </Card>
  );
}

function Actions({ service: { id, name, status, takedown } }: { service: View }): ReactNode {
  const { api } = useAccount();
  const [, navigate] = useLocation();
  const move = (action: string) => () => api.send('PATCH', `/services/${id}/${action}`);
  return (
    <>
      <IfAllowed needs="services:write">
        <Link className="button" href={`/services/${id}/edit`}>
          {WORDS.edit}
        </Link>
      </IfAllowed>
      {Object.entries(MOVES[status] ?? {}).map(([action, label]) => (
        <ActionButton key={action} isHidden={takedown && action !== 'pause'} run={move(action)}>
          {label}
        </ActionButton>
      ))}
      <ConfirmButton
        label={WORDS.deprecate}
        kind={WORDS.theService}
        name={name}
        isHidden={status !== 'active' && status !== 'paused'}
        submit={move('deprecate')}
      >
        <p>{WORDS.deprecateText}</p>
      </ConfirmButton>
      <ConfirmButton
        label={WORDS.delete}
        kind={WORDS.theService}
        name={name}
        isHidden={status === 'active'}
        submit={() => api.send('DELETE', `/services/${id}`).then(() => navigate('/services'))}
      >
        <p>{WORDS.deleteText}</p>
      </ConfirmButton>
    </>
  );
}
