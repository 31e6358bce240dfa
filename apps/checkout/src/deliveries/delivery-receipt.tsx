import { useMutation, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Delivery } from '../gateway/api.js';
import { Button, save } from '../ui/button.js';
import { Icon } from '../ui/icon.js';
import { Fact, Problem, problemText } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import type { GoodsProps } from './goods.js';

/** A delivery's own fields, less the keys, so that the file is safe to show to others. */
function saveReceipt({ id, payment_intent_id, livemode, goods, receipt }: Delivery): void {
  const json = JSON.stringify({ id, payment_intent_id, livemode, goods, receipt }, null, 2);
  save(`data:application/json,${encodeURIComponent(`${json}\n`)}`, `receipt-${id}.json`);
}

export function DeliveryReceipt({ source: { confirm }, delivery }: GoodsProps): ReactNode {
  const { words, time } = useLanguage();
  const client = useQueryClient();
  const { id, status, receipt, goods } = delivery;
  const reread = (): Promise<void> => client.invalidateQueries({ queryKey: ['deliveries'] });
  const { mutate, isPending, error } = useMutation({
    mutationFn: async () => confirm?.(id),
    onSuccess: reread,
    onError: () => void reread(),
  });
  if (!receipt || (confirm && delivery.reissued_as)) return null;
  return (
    <div className="ruled">
      {status === 'delivered' && confirm && (
        <>
          <p className="ask">{words.confirmAsk}</p>
          {error && <Problem>{problemText(error, words)}</Problem>}
          <Button isBusy={isPending} onClick={() => mutate()}>
            {words.confirm}
          </Button>
        </>
      )}
      <div role="status">
        {status === 'confirmed' && (
          <p className="confirmed">
            <Icon name="check" />
            {words.confirmed}
          </p>
        )}
      </div>
      <details>
        <summary>{words.deliveryReceipt}</summary>
        <dl className="facts">
          <Fact name={words.deliveredAt}>{time(receipt.delivered_at)}</Fact>
          <Fact name={words.deliveryId}>
            <code>{id}</code>
          </Fact>
          <Fact name="SHA-256">
            <code>{goods.checksum}</code>
          </Fact>
        </dl>
        <Button className="secondary" onClick={() => saveReceipt(delivery)}>
          {words.saveReceipt}
        </Button>
      </details>
    </div>
  );
}
