import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { ROOT } from '#libs/web';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { BuyerLinks } from '../buyers/buyer-links.js';
import { ServiceLink } from '../subscriptions/values.js';
import { FormButton } from '../ui/actions.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Copyable, IdLink, Time } from '../ui/values.js';
import { WebhookLog } from '../webhooks/webhook-log.js';
import { LicenseActions } from './license-actions.js';
import { Expiry } from './license-table.js';
import { WORDS } from './wording.js';

type View = Schemas['LicenseDetailView'];

export function License({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/licenses/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data?.name ?? WORDS.license}
      badge={data && <Badge status={data.status} />}
      back={['/licenses', WORDS.title]}
      actions={data && <LicenseActions license={data} />}
    >
      <Loaded query={query}>
        {(license) => (
          <>
            {license.reason && (
              <Notice>
                {license.revoked_at ? WORDS.revokedByYou : WORDS.ended[license.reason]}
              </Notice>
            )}
            <Card title={TERMS.details}>
              <Details license={license} />
            </Card>
            <Card title={WORDS.activations}>
              <Activations license={license} />
            </Card>
            <Card title={WORDS.webhooks}>
              <WebhookLog query={{ object_id: id }} empty={<Empty title={WORDS.noWebhooks} />} />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Details({ license }: { license: View }): ReactNode {
  const { license_key, payment_intent_id, subscription_id, renews_at } = license;
  const payment = useRead<Schemas['PaymentView']>(`/payment-intents/${payment_intent_id}`).data;
  return (
    <Facts
      of={{
        [WORDS.key]: license_key && <Copyable text={license_key} label={WORDS.theKey} />,
        [WORDS.seats]: WORDS.seatsUsed(license.activation_count, license.max_activations),
        [WORDS.expires]: <Expiry of={license} />,
        [WORDS.renews]: renews_at && <Time at={renews_at} />,
        [TERMS.buyer]: payment && <BuyerLinks of={payment} />,
        [TERMS.service]: <ServiceLink id={license.service_id} />,
        [TERMS.payment]: <IdLink section="payments" id={payment_intent_id} />,
        [TERMS.delivery]: <IdLink section="deliveries" id={license.delivery_id} />,
        [TERMS.subscription]: subscription_id && (
          <IdLink section="subscriptions" id={subscription_id} />
        ),
        [TERMS.created]: <Time at={license.created_at} />,
        [TERMS.id]: <Copyable text={license.id} label={WORDS.theId} />,
        [WORDS.seatsPage]: (
          <Copyable text={`${location.origin}${ROOT}/license`} label={WORDS.theSeatsPage} />
        ),
      }}
    />
  );
}

function Activations({ license: { id, activations } }: { license: View }): ReactNode {
  const { api } = useAccount();
  if (activations.length === 0) return <Empty title={WORDS.noActivations} />;
  return (
    <Table
      rows={activations}
      columns={{
        [TERMS.name]: ({ instance }) => <bdi>{instance ?? WORDS.unnamed}</bdi>,
        [WORDS.activated]: ({ activated_at }) => <Time at={activated_at} />,
        Actions: (seat) => (
          <FormButton
            whileSuspended
            isDestructive
            look="small"
            label={WORDS.free}
            title={WORDS.askToFree(seat.instance ?? WORDS.unnamed)}
            submit={() => api.send('DELETE', `/licenses/${id}/activations/${seat.id}`)}
          >
            <p>{WORDS.freeing}</p>
          </FormButton>
        ),
      }}
    />
  );
}
