import type { ReactNode } from 'react';
import { Outcome } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { DeliveryReceipt } from './delivery-receipt.js';
import { FileGoods, FileName } from './file-goods.js';
import { type GoodsProps, useAccess } from './goods.js';
import { KeyGoods } from './key-goods.js';

/** Reasons that the gateway gives, which tell a buyer nothing new. */
const GATEWAY_REASONS = ['unspecified', 'refunded'];

export function DeliveryCard(props: GoodsProps): ReactNode {
  return (
    <>
      <Goods {...props} />
      <DeliveryReceipt {...props} />
    </>
  );
}

function Goods(props: GoodsProps): ReactNode {
  const { words } = useLanguage();
  const { delivery } = props;
  const { status, type, reason, receipt } = delivery;
  if (status === 'revoked') {
    return (
      <>
        <Outcome isCompact icon="cross" {...words.revoked} />
        <FileName delivery={delivery} />
        {reason && !GATEWAY_REASONS.includes(reason) && <p className="quote">{reason}</p>}
      </>
    );
  }
  if (type === 'dynamic') return <KeyGoods {...props} />;
  if (status === 'ready' || receipt) {
    return type === 'callback' ? <SellersGoods {...props} /> : <FileGoods {...props} />;
  }
  return (
    <>
      {status === 'failed' && <Outcome isCompact icon="cross" {...words.deliveryFailed} />}
      {status === 'expired' && <Outcome isCompact icon="clock" {...words.deliveryExpired} />}
      {status !== 'failed' && status !== 'expired' && (
        <Outcome isCompact icon="spinner" {...words.preparing} />
      )}
      <FileName delivery={delivery} />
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
