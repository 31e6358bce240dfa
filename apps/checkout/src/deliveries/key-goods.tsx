import type { ReactNode } from 'react';
import { keysReadyTitle } from '#libs/web/wording';
import { type Item, linkOf } from '../gateway/api.js';
import { assertServes, downloadUrl } from '../gateway/download-link.js';
import { ManageLicenseLink } from '../licenses/manage-link.js';
import { Button, save } from '../ui/button.js';
import { Outcome, Problem, problemText } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { useSingleTap } from '../ui/single-tap.js';
import { canShowAgain, type GoodsProps, useAccess } from './goods.js';
import { KeyList } from './key-list.js';
import { NewLink } from './new-link.js';
import { Preparing } from './preparing.js';

export function KeyGoods(props: GoodsProps): ReactNode {
  const { words, time } = useLanguage();
  const { delivery, now } = props;
  const { items = [], receipt } = delivery;
  const { access, isOver, isDelayed } = useAccess(props, receipt !== undefined);
  const saving = useSingleTap(async (link: string) => {
    const url = downloadUrl(linkOf(delivery.id, link));
    await assertServes(url);
    save(url);
  });

  const isPending = items.some(({ status }) => status === 'pending');
  const hasNone =
    !receipt || items.every((item) => item.status === 'failed' || item.shortfall === item.quantity);

  function outcome(): ReactNode {
    if (isPending) return <Preparing since={delivery.created_at} now={now} />;
    if (hasNone) return <Outcome isCompact icon="cross" {...words.deliveryFailed} />;
    if (isOver && canShowAgain(delivery))
      return <Outcome isCompact icon="key" {...words.keysHidden} />;
    if (isOver) return <Outcome isCompact icon="clock" title={words.keysExpired} />;
    return items.every(({ status, shortfall }) => status === 'completed' && !shortfall) ? (
      <Outcome isCompact icon="check" title={keysReadyTitle(delivery, words)} />
    ) : (
      <Outcome isCompact icon="alert" {...words.partlyDelivered} />
    );
  }

  return (
    <>
      {outcome()}
      {items.map((item, at) => (
        <OrderItem
          key={item.number}
          type={delivery.type}
          item={item}
          lines={isOver ? [] : (access?.items?.[at] ?? item).deliverables}
        />
      ))}
      {access && (
        <>
          {saving.error && <Problem>{problemText(saving.error, words)}</Problem>}
          <Button
            className="secondary"
            isBusy={saving.isPending}
            onClick={() => saving.press(access.url)}
          >
            {words.saveKeys}
          </Button>
          <p className="hint">{words.shownUntil(time(access.expiresAt))}</p>
        </>
      )}
      {isOver && !isPending && !hasNone && <NewLink {...props} />}
      {isOver && !hasNone && delivery.type === 'license' && <ManageLicenseLink />}
      {isDelayed && <p className="hint">{words.delayed}</p>}
    </>
  );
}

function OrderItem({
  type,
  item,
  lines,
}: {
  type: string;
  item: Item;
  lines: string[];
}): ReactNode {
  const { words } = useLanguage();
  const { name, quantity = 1, status, shortfall, error, error_code } = item;
  const ours = error_code === 'out_of_stock' ? words.itemOutOfStock : words.itemFailed;
  const failure = error_code === 'seller_message' ? error : ours;
  return (
    <div className="item">
      <h3>
        <bdi>{name}</bdi>
        {quantity > 1 && ` × ${quantity}`}
      </h3>
      <KeyList keys={lines} replaced={item.replaced_indexes} areLicenses={type === 'license'} />
      {status === 'pending' && type === 'dynamic' && <p>{words.itemPending}</p>}
      {status !== 'pending' && shortfall && (
        <p className="problem">{words.shortfall(shortfall, quantity)}</p>
      )}
      {status !== 'pending' && error && <p className="problem">{failure}</p>}
    </div>
  );
}
