import type { ReactNode } from 'react';
import { type Item, linkOf } from '../gateway/api.js';
import { assertServes, downloadUrl } from '../gateway/download-link.js';
import { Button, CopyButton, save } from '../ui/button.js';
import { Outcome, Problem, problemText } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { useSingleTap } from '../ui/single-tap.js';
import { type GoodsProps, useAccess } from './goods.js';
import { NewLink } from './new-link.js';
import { Preparing } from './preparing.js';

/** An item may have a megabyte of lines. The text file has them all. */
const MOST_LINES_SHOWN = 100;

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
    if (isOver) return <Outcome isCompact icon="clock" title={words.keysExpired} />;
    return items.every(({ status, shortfall }) => status === 'completed' && !shortfall) ? (
      <Outcome isCompact icon="check" title={words.keysReady} />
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
          <p className="hint">{words.availableUntil(time(access.expiresAt))}</p>
        </>
      )}
      {isOver && !isPending && !hasNone && <NewLink {...props} />}
      {isDelayed && <p className="hint">{words.delayed}</p>}
    </>
  );
}

function OrderItem({ item, lines }: { item: Item; lines: string[] }): ReactNode {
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
      {lines.length > 0 && (
        <ul>
          {lines.slice(0, MOST_LINES_SHOWN).map((line, at) => (
            <li key={at}>
              <code>{line}</code>
              <CopyButton className="small" text={line} label={words.copy} />
            </li>
          ))}
        </ul>
      )}
      {lines.length > MOST_LINES_SHOWN && <p>{words.moreLines(lines.length - MOST_LINES_SHOWN)}</p>}
      {status === 'pending' && <p>{words.itemPending}</p>}
      {status !== 'pending' && shortfall && (
        <p className="problem">{words.shortfall(shortfall, quantity)}</p>
      )}
      {status !== 'pending' && error && <p className="problem">{failure}</p>}
    </div>
  );
}
