import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ActionButton, ConfirmButton } from '../ui/actions.js';
import { Field } from '../ui/fields.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { Copyable, IdLink, metadataOf, sizeText, Time } from '../ui/values.js';
import { linkFacts } from './buyer-link.js';
import { goodsName, isOver, keysMissing, StatusBadge } from './deliveries.js';
import { FailureNotice } from './failure-notice.js';
import { AccessLog, Timeline } from './history.js';
import { Items } from './items.js';
import { ReissueButton } from './reissue-button.js';
import { Revocation } from './revocation.js';
import { sourceFacts } from './source-facts.js';
import { EXPIRY_REASONS, KINDS } from './value-wording.js';
import { WORDS } from './wording.js';

type View = Schemas['DeliveryView'];

export function Delivery({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/deliveries/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data ? goodsName(data) : TERMS.delivery}
      badge={data && <StatusBadge delivery={data} />}
      back={['/deliveries', WORDS.title]}
      actions={data && <Actions delivery={data} />}
    >
      <Loaded query={query}>
        {(delivery) => (
          <>
            <FailureNotice delivery={delivery} />
            <Problems delivery={delivery} />
            <Card title={TERMS.details}>
              <Details delivery={delivery} />
            </Card>
            {delivery.items && (
              <Card title={WORDS.items}>
                <Items items={delivery.items} />
              </Card>
            )}
            <Card title={WORDS.timeline}>
              <Timeline id={id} />
            </Card>
            <Card title={WORDS.accessLog}>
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
      {delivery.download?.awaiting_repair && <Notice tone="bad">{WORDS.damaged}</Notice>}
      {missing > 0 && (
        <Notice tone="bad">
          {delivery.type === 'keys' ? WORDS.poolShort(missing) : WORDS.handlerShort(missing)}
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
        [TERMS.id]: <Copyable text={id} label={WORDS.theId} />,
        [TERMS.payment]: <IdLink section="payments" id={delivery.payment_intent_id} />,
        [WORDS.kind]: KINDS[delivery.type],
        ...sourceFacts(delivery),
        [WORDS.size]: goods.size !== undefined && sizeText(goods.size),
        'SHA-256': goods.checksum && <code>{goods.checksum}</code>,
        [WORDS.downloads]:
          downloads !== undefined && WORDS.downloadsOf(downloads, goods.max_downloads ?? 1),
        [WORDS.downloading]: download?.running && WORDS.now,
        [WORDS.retryUntil]: download?.again_until && <Time at={download.again_until} />,
        ...linkFacts(delivery),
        [WORDS.receipt]: receipt && WORDS.signed(<Time at={receipt.delivered_at} />),
        [WORDS.confirmed]: confirmed_at && <Time at={confirmed_at} />,
        [WORDS.expired]:
          expired_at &&
          delivery.expiry_reason !== 'reissued' &&
          WORDS.timeWithNote(
            <Time at={expired_at} />,
            EXPIRY_REASONS[delivery.expiry_reason ?? 'ttl'],
          ),
        [WORDS.revoked]: revoked_at && <Revocation at={revoked_at} reason={delivery.reason} />,
        [TERMS.metadata]: metadataOf(delivery),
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
        <ActionButton whileSuspended look="primary" run={() => api.send('POST', `${path}/retry`)}>
          {hasFailed ? WORDS.retryFailed : WORDS.askMissing}
        </ActionButton>
      )}
      <ReissueButton delivery={delivery} onReissued={(next) => navigate(`/deliveries/${next}`)} />
      <ActionButton whileSuspended run={evidence('html')}>
        {WORDS.evidencePage}
      </ActionButton>
      <ActionButton whileSuspended run={evidence('json')}>
        {WORDS.evidenceJson}
      </ActionButton>
      <ConfirmButton
        label={WORDS.revoke}
        kind={WORDS.theDelivery}
        name={goodsName(delivery)}
        isHidden={status === 'revoked'}
        submit={({ text }) => api.send('POST', `${path}/revoke`, { reason: text('reason') })}
      >
        <p>{delivery.reissued_as ? WORDS.revokeSuccessor : WORDS.revokeWarning}</p>
        {delivery.type === 'keys' && <p>{WORDS.keysStaySold}</p>}
        {delivery.type === 'license' && <p>{WORDS.licensesEnd}</p>}
        <Field label={WORDS.reason} hint={WORDS.reasonHint} name="reason" maxLength={500} />
      </ConfirmButton>
    </>
  );
}
