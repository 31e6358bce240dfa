import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ActionButton, ConfirmButton } from '../ui/actions.js';
import { Field } from '../ui/fields.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Copyable, IdLink, metadataOf, sizeText, Time, words } from '../ui/values.js';
import { linkFacts } from './buyer-link.js';
import { DELIVERY_KINDS, goodsName, isOver, keysMissing, StatusBadge } from './deliveries.js';
import { AccessLog, Timeline } from './history.js';
import { ReissueButton } from './reissue-button.js';

type View = Schemas['DeliveryView'];

export function Delivery({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/deliveries/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data ? goodsName(data) : 'Delivery'}
      badge={data && <StatusBadge delivery={data} />}
      back={['/deliveries', 'Deliveries']}
      actions={data && <Actions delivery={data} />}
    >
      <Loaded query={query}>
        {(delivery) => (
          <>
            {delivery.failure && <Notice tone="bad">{delivery.failure.message}</Notice>}
            <Problems delivery={delivery} />
            <Card title="Details">
              <Details delivery={delivery} />
            </Card>
            {delivery.items && (
              <Card title="Items">
                <Items items={delivery.items} />
              </Card>
            )}
            <Card title="Timeline">
              <Timeline id={id} />
            </Card>
            <Card title="Access log">
              <AccessLog id={id} />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Problems({ delivery }: { delivery: View }): ReactNode {
  const missing = keysMissing(delivery);
  return (
    <>
      {delivery.download?.awaiting_repair && (
        <Notice tone="bad">
          The stored file is damaged, so the buyer cannot download it. Upload the same file again,
          and their link will work.
        </Notice>
      )}
      {missing > 0 && (
        <Notice tone="bad">
          Your key handler sent too few keys, and the buyer is still owed {missing}. A retry asks it
          for only those.
        </Notice>
      )}
    </>
  );
}

function Details({ delivery }: { delivery: View }): ReactNode {
  const { id, goods, receipt, downloads, revoked_at, expired_at, confirmed_at } = delivery;
  const { download } = delivery;
  return (
    <Facts
      of={{
        Id: <Copyable text={id} label="the id" />,
        Payment: <IdLink section="payments" id={delivery.payment_intent_id} />,
        Kind: DELIVERY_KINDS[delivery.type],
        Size: goods.size !== undefined && sizeText(goods.size),
        'SHA-256': goods.checksum && <code>{goods.checksum}</code>,
        Downloads: downloads !== undefined && `${downloads} of ${goods.max_downloads ?? 1}`,
        Downloading: download?.running && 'Now',
        'Same device may retry until': download?.again_until && <Time at={download.again_until} />,
        ...linkFacts(delivery),
        Receipt: receipt && (
          <>
            Signed <Time at={receipt.delivered_at} />
          </>
        ),
        Confirmed: confirmed_at && <Time at={confirmed_at} />,
        Expired: expired_at && delivery.expiry_reason !== 'reissued' && (
          <>
            <Time at={expired_at} /> ({words(delivery.expiry_reason ?? '')})
          </>
        ),
        Revoked: revoked_at && (
          <>
            <Time at={revoked_at} /> {delivery.reason !== 'unspecified' && `(${delivery.reason})`}
          </>
        ),
        Metadata: metadataOf(delivery),
      }}
    />
  );
}

function Items({ items }: { items: Schemas['ItemView'][] }): ReactNode {
  return (
    <Table
      rows={items}
      columns={{
        Item: ({ name, quantity = 1 }) => `${name} × ${quantity}`,
        Status: ({ status }) => <Badge status={status} />,
        Outcome: ({ deliverables, shortfall, error, cause, response_body }) => (
          <>
            {deliverables.length > 0 && <pre>{deliverables.join('\n')}</pre>}
            {shortfall && <span className="line">{shortfall} missing</span>}
            {error}
            {cause && <small className="line">{cause}</small>}
            {response_body && response_body !== error && (
              <details>
                <summary>What your handler answered</summary>
                <pre>{response_body}</pre>
              </details>
            )}
          </>
        ),
      }}
    />
  );
}

function Actions({ delivery }: { delivery: View }): ReactNode {
  const { id, status, items = [] } = delivery;
  const { api } = useAccount();
  const [, navigate] = useLocation();
  const path = `/deliveries/${id}`;
  const hasFailed = items.some((item) => item.status === 'failed');
  const isShort = items.some((item) => item.status === 'completed' && item.shortfall);
  const canRetry = !isOver(delivery) && (hasFailed || isShort);
  const evidence = (format: string) => () =>
    api.download(`${path}/evidence`, { format }, `evidence-${id}.${format}`);
  return (
    <>
      {canRetry && (
        <ActionButton look="primary" run={() => api.send('POST', `${path}/retry`)}>
          {hasFailed ? 'Retry failed items' : 'Ask for the missing keys'}
        </ActionButton>
      )}
      <ReissueButton delivery={delivery} onReissued={(next) => navigate(`/deliveries/${next}`)} />
      <ActionButton run={evidence('html')}>Evidence page</ActionButton>
      <ActionButton run={evidence('json')}>Evidence JSON</ActionButton>
      <ConfirmButton
        label="Revoke"
        kind="the delivery of"
        name={goodsName(delivery)}
        isHidden={status === 'revoked'}
        submit={({ text }) => api.send('POST', `${path}/revoke`, { reason: text('reason') })}
      >
        <p>
          {delivery.reissued_as ? 'The link that replaced it' : 'Its link'} stops working at once,
          and the buyer cannot get a new one. A receipt stays valid, and no money is refunded.
        </p>
        <Field
          label="Reason (optional)"
          hint="The buyer sees this."
          name="reason"
          maxLength={500}
        />
      </ConfirmButton>
    </>
  );
}
