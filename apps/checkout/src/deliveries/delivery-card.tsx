import type { ReactNode } from 'react';
import type { Delivery } from '../gateway/api.js';
import { SellerContacts } from '../ui/help.js';
import { Outcome } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { DeliveryReceipt } from './delivery-receipt.js';
import { FileGoods, GoodsName } from './file-goods.js';
import { type GoodsProps, isMissedEdition, useAccess } from './goods.js';
import { KeyGoods } from './key-goods.js';
import { NewLink, PurchaseLink } from './new-link.js';
import { Preparing } from './preparing.js';

/** Reasons that the gateway gives, which tell a buyer nothing new. */
const GATEWAY_REASONS = ['unspecified', 'refunded'];

export function DeliveryCard(props: GoodsProps): ReactNode {
  return (
    <>
      <Origin delivery={props.delivery} />
      <Goods {...props} />
      <DeliveryReceipt {...props} />
    </>
  );
}

/** Says why a delivery is there that did not come with the payment. */
function Origin({ delivery }: { delivery: Delivery }): ReactNode {
  const { words, time } = useLanguage();
  const { edition_id, reissue_of, reissued_as, created_at, status, items } = delivery;
  // Keys that are shown again are the same keys.
  const isNewLink = reissue_of !== undefined && !items;
  if (reissued_as || status === 'revoked' || (!edition_id && !isNewLink)) return null;
  return (
    <p className="origin">
      {edition_id && <span className="badge good">{words.newEdition}</span>}
      {isNewLink && <span className="badge">{words.newLink}</span>}
      <small>{time(created_at)}</small>
    </p>
  );
}

function Goods(props: GoodsProps): ReactNode {
  const { words } = useLanguage();
  const { source, delivery, now } = props;
  const { status, type, reason, receipt, reissued_at } = delivery;
  if (reissued_at && reason !== 'refunded') {
    // The payer sees a replaced delivery only until its successor exists.
    if (source.reissue) return <Preparing since={reissued_at} now={now} />;
    return (
      <>
        <Outcome isCompact icon="back" {...words.replaced} />
        <GoodsName delivery={delivery} />
        <PurchaseLink delivery={delivery} className="primary" />
      </>
    );
  }
  if (status === 'revoked') {
    return (
      <>
        {reason === 'refunded' && !source.isTakenBack ? (
          <Outcome isCompact icon="barred" title={words.endedByRefund} />
        ) : (
          <Outcome isCompact icon="cross" {...words.revoked} />
        )}
        <GoodsName delivery={delivery} />
        {reason && !GATEWAY_REASONS.includes(reason) && <p className="quote">{reason}</p>}
      </>
    );
  }
  if (delivery.taken_down) {
    return (
      <>
        <Outcome isCompact icon="barred" {...words.takenDown} />
        <GoodsName delivery={delivery} />
        <SellerContacts />
      </>
    );
  }
  if (delivery.items) return <KeyGoods {...props} />;
  if (status === 'ready' || receipt) {
    return type === 'callback' ? <SellersGoods {...props} /> : <FileGoods {...props} />;
  }
  const isWaiting =
    isMissedEdition(delivery) && delivery.can_reissue && source.reissue !== undefined;
  return (
    <>
      {status === 'failed' && <Outcome isCompact icon="cross" {...words.deliveryFailed} />}
      {isWaiting && <Outcome isCompact icon="down" {...words.editionWaiting} />}
      {status === 'expired' && !isWaiting && (
        <Outcome isCompact icon="clock" title={words.deliveryExpired.title} />
      )}
      {status !== 'failed' && status !== 'expired' && (
        <Preparing since={delivery.created_at} now={now} />
      )}
      <GoodsName delivery={delivery} />
      {status === 'expired' && <NewLink {...props} />}
    </>
  );
}

/** What the merchant's own server has handed over, with or without a link to it. */
function SellersGoods(props: GoodsProps): ReactNode {
  const { words, time } = useLanguage();
  const { access, isDelayed } = useAccess(props, true);
  const url = access && /^https?:\/\//i.test(access.url) ? access.url : undefined;
  return (
    <>
      <Outcome
        isCompact
        icon="check"
        title={words.sellerDelivered}
        text={url ? undefined : words.askSeller}
      />
      {access && url && (
        <>
          <a className="primary" href={url} target="_blank" rel="noreferrer">
            {words.openOrder}
          </a>
          <p className="hint">{words.availableUntil(time(access.expiresAt))}</p>
        </>
      )}
      {isDelayed && <p className="hint">{words.delayed}</p>}
    </>
  );
}
