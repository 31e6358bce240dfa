import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { checkoutPath, type Delivery } from '../gateway/api.js';
import { purchaseOf } from '../link/purchases.js';
import { Button } from '../ui/button.js';
import { FindPurchasesLink, SellerContacts } from '../ui/help.js';
import { useLanguage } from '../ui/language.js';
import { Problem, problemText } from '../ui/outcome.js';
import { useSingleTap } from '../ui/single-tap.js';
import { canShowAgain, type GoodsProps, isMissedEdition } from './goods.js';

/** The way on from a link that is used or has expired. */
export function NewLink({ source: { reissue }, delivery }: GoodsProps): ReactNode {
  const { words } = useLanguage();
  const { id, can_reissue, free_reissue, reissues_left = 0, download } = delivery;
  const { press, isPending, error } = useSingleTap(async () => reissue?.(id));
  // The browser that has just got the file can still fetch it again for nothing.
  const mayStillWork = download?.again_until !== undefined;
  const className = mayStillWork ? 'plain' : 'primary';
  if (!reissue) {
    return (
      <>
        <p className="note">{words.newLinkElsewhere}</p>
        <PurchaseLink delivery={delivery} className={className} />
      </>
    );
  }
  if (!can_reissue) {
    return mayStillWork ? null : (
      <>
        <p className="note">{reissues_left === 0 ? words.noNewLinks : words.askSeller}</p>
        <SellerContacts />
      </>
    );
  }
  const forFile = isMissedEdition(delivery) ? words.getEdition : words.getNewLink;
  return (
    <>
      {error && <Problem>{problemText(error, words)}</Problem>}
      <Button className={className} isBusy={isPending} onClick={() => press(undefined)}>
        {canShowAgain(delivery) ? words.showAgain : forFile}
      </Button>
      {!free_reissue && <p className="hint">{words.newLinksLeft(reissues_left)}</p>}
    </>
  );
}

/** Leads the holder of one delivery's link to the whole purchase, if it is theirs. */
export function PurchaseLink(props: { delivery: Delivery; className: string }): ReactNode {
  const { words } = useLanguage();
  const purchase = purchaseOf(props.delivery.payment_intent_id);
  if (!purchase) return <FindPurchasesLink className={props.className} />;
  return (
    <Link className={props.className} href={checkoutPath(purchase)}>
      {words.openPurchase}
    </Link>
  );
}
