import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useRead } from '../api/hooks.js';
import { Facts } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { IdLink, Time } from '../ui/values.js';
import { linkFacts } from './buyer-link.js';
import { goodsName, NoDeliveries, StatusBadge } from './deliveries.js';
import { linkStateOf } from './link-state.js';
import { ReissueButton } from './reissue-button.js';
import { ReissuedNotice } from './reissued-notice.js';
import './sale-deliveries.css';

type Delivery = Schemas['DeliveryView'];
type Entry = Schemas['AccessLogEntryView'];

const PAGE = { limit: 100 };
const DOWNLOADS_SHOWN = 5;
const DOWNLOAD_OUTCOMES: Record<string, string> = {
  delivered: 'complete',
  partial: 'a part',
  dropped: 'broke off',
};

/** Each of a payment's deliveries, newest first. */
export function SaleDeliveries({ payment }: { payment: Schemas['PaymentView'] }): ReactNode {
  const [reissuedAs, setReissuedAs] = useState<string>();
  const query = useRead<List<Delivery>>(`/payment-intents/${payment.id}/deliveries`, PAGE, LIVE_MS);
  return (
    <Loaded query={query}>
      {({ data, pagination: { total } }) => (
        <>
          {total === 0 && <NoDeliveries />}
          {data.map((delivery) => (
            <SaleDelivery key={delivery.id} delivery={delivery} onReissued={setReissuedAs}>
              {delivery.id === reissuedAs && linkStateOf(delivery) === 'open' && (
                <ReissuedNotice payment={payment} />
              )}
            </SaleDelivery>
          ))}
          {total > data.length && (
            <p className="soft">
              These are the newest {data.length} of {total}.
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}

function SaleDelivery({
  delivery,
  onReissued,
  children,
}: {
  delivery: Delivery;
  onReissued: (id: string) => void;
  children: ReactNode;
}): ReactNode {
  const { id, access, failure, created_at, edition_id, revoked_at, reason } = delivery;
  return (
    <article className="sale-delivery" aria-label={id}>
      <div className="card-head">
        <div className="row">
          <h3>
            <bdi>{goodsName(delivery)}</bdi>
          </h3>
          <StatusBadge delivery={delivery} />
          {edition_id && <span className="badge">New edition</span>}
        </div>
        <ReissueButton delivery={delivery} onReissued={onReissued} />
      </div>
      {children}
      {failure && <Notice tone="bad">{failure.message}</Notice>}
      <Facts
        of={{
          Delivery: <IdLink section="deliveries" id={id} />,
          Created: <Time at={created_at} />,
          ...linkFacts(delivery),
          Downloads: access?.page_url && <Downloads delivery={delivery} />,
          Revoked: revoked_at && (
            <>
              <Time at={revoked_at} /> {reason !== 'unspecified' && `(${reason})`}
            </>
          ),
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
        const entries = data.filter(({ outcome }) => outcome in DOWNLOAD_OUTCOMES);
        if (entries.length > 0) return <Entries entries={entries} />;
        // The access log keeps 90 days, and the receipt for ever.
        return downloads && receipt ? <Time at={receipt.delivered_at} /> : 'None';
      }}
    </Loaded>
  );
}

function Entries({ entries }: { entries: Entry[] }): ReactNode {
  return (
    <>
      {entries.slice(0, DOWNLOADS_SHOWN).map(({ timestamp, outcome, ip_address }, at) => (
        <span key={at} className="line">
          <Time at={timestamp} />, {DOWNLOAD_OUTCOMES[outcome]} <small>{ip_address}</small>
        </span>
      ))}
      {entries.length > DOWNLOADS_SHOWN && (
        <small className="line">Earlier ones are in the delivery's access log.</small>
      )}
    </>
  );
}
