import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useRead } from '../api/hooks.js';
import { textOf } from '../ui/language.js';
import { Facts } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { IdLink, Time } from '../ui/values.js';
import { inBundleOrder } from './bundle.js';
import { linkFacts } from './buyer-link.js';
import { goodsName, NoDeliveries, StatusBadge } from './deliveries.js';
import { FailureNotice } from './failure-notice.js';
import { linkStateOf } from './link-state.js';
import { ReissueButton } from './reissue-button.js';
import { ReissuedNotice } from './reissued-notice.js';
import { Revocation } from './revocation.js';
import { sourceFacts } from './source-facts.js';
import { KINDS } from './value-wording.js';
import { WORDS } from './wording.js';
import './sale-deliveries.css';

type Delivery = Schemas['DeliveryView'];
type Entry = Schemas['AccessLogEntryView'];

const PAGE = { limit: 100 };
const DOWNLOADS_SHOWN = 5;

/** Each of a payment's deliveries: part by part of a bundle, and each part's newest first. */
export function SaleDeliveries({ payment }: { payment: Schemas['PaymentView'] }): ReactNode {
  const [reissuedAs, setReissuedAs] = useState<string>();
  const query = useRead<List<Delivery>>(`/payment-intents/${payment.id}/deliveries`, PAGE, LIVE_MS);
  return (
    <Loaded query={query}>
      {({ data, pagination: { total } }) => (
        <>
          {total === 0 && <NoDeliveries />}
          {inBundleOrder(data).map((delivery) => (
            <SaleDelivery
              key={delivery.id}
              isBundle={data.some(({ fulfillment_index }) => fulfillment_index)}
              delivery={delivery}
              onReissued={setReissuedAs}
            >
              {delivery.id === reissuedAs && linkStateOf(delivery) === 'open' && (
                <ReissuedNotice payment={payment} />
              )}
            </SaleDelivery>
          ))}
          {total > data.length && <p className="soft">{WORDS.newest(data.length, total)}</p>}
        </>
      )}
    </Loaded>
  );
}

function SaleDelivery({
  delivery,
  isBundle,
  onReissued,
  children,
}: {
  delivery: Delivery;
  isBundle: boolean;
  onReissued: (id: string) => void;
  children: ReactNode;
}): ReactNode {
  const {
    id,
    access,
    items,
    fulfillment_index: part,
    created_at,
    edition_id,
    revoked_at,
    reason,
  } = delivery;
  return (
    <article className="sale-delivery" aria-label={id}>
      <div className="card-head">
        <div className="row">
          <h3>
            <bdi>{goodsName(delivery)}</bdi>
          </h3>
          <StatusBadge delivery={delivery} />
          {isBundle && part !== undefined && <span className="badge">{WORDS.part(part + 1)}</span>}
          {edition_id && <span className="badge">{WORDS.newEdition}</span>}
        </div>
        <ReissueButton delivery={delivery} onReissued={onReissued} />
      </div>
      {children}
      <FailureNotice delivery={delivery} />
      <Facts
        of={{
          [TERMS.delivery]: <IdLink section="deliveries" id={id} />,
          [WORDS.kind]: KINDS[delivery.type],
          [WORDS.quantity]: items?.reduce((sum, { quantity = 1 }) => sum + quantity, 0),
          ...sourceFacts(delivery),
          [TERMS.created]: <Time at={created_at} />,
          ...linkFacts(delivery),
          [WORDS.downloads]: !items && access?.page_url && <Downloads delivery={delivery} />,
          [WORDS.revoked]: revoked_at && <Revocation at={revoked_at} reason={reason} />,
        }}
      />
    </article>
  );
}

function Downloads({ delivery: { id, downloads, receipt } }: { delivery: Delivery }): ReactNode {
  const query = useRead<List<Entry>>(`/deliveries/${id}/access-logs`, PAGE, 5 * LIVE_MS);
  return (
    <Loaded query={query}>
      {({ data }) => {
        const entries = data.filter(({ outcome }) => outcome in WORDS.downloadOutcomes);
        if (entries.length > 0) return <Entries entries={entries} />;
        // The access log keeps 90 days, and the receipt for ever.
        return downloads && receipt ? <Time at={receipt.delivered_at} /> : WORDS.noDownloads;
      }}
    </Loaded>
  );
}

function Entries({ entries }: { entries: Entry[] }): ReactNode {
  return (
    <>
      {entries.slice(0, DOWNLOADS_SHOWN).map(({ timestamp, outcome, ip_address }, at) => (
        <span key={at} className="line">
          {WORDS.download(<Time at={timestamp} />, textOf(WORDS.downloadOutcomes, outcome))}{' '}
          <small>{ip_address}</small>
        </span>
      ))}
      {entries.length > DOWNLOADS_SHOWN && <small className="line">{WORDS.earlier}</small>}
    </>
  );
}
