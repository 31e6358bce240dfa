import type { ErrorCode } from '#libs/kernel';
import type { LinkParameters } from '#libs/protocol';
import { type Fallback, type Html, html } from '#libs/runtime/http';
import {
  decryptCommand,
  keysReadyTitle,
  type Message,
  type Shop,
  type Wording,
} from '#libs/web/wording';
import type { DeliveryView } from '../lifecycle/delivery.dto.js';

interface Sale {
  delivery: DeliveryView;
  shop: Shop;
  link: { path: string; query: LinkParameters };
  /** How many deliveries came with its payment. */
  promised: number;
  refusal?: ErrorCode;
}

/** A browser without scripts can still save the goods, or learn why not and whom to ask. */
export function fallbackFor(sale: Sale): Fallback {
  const { delivery, shop, promised, refusal } = sale;
  const { download, receipt } = delivery;
  const hasGoods = download
    ? refusal !== 'taken_down' && (download.available || download.again_until !== undefined)
    : receipt !== undefined && !refusal;
  return (words) => ({
    message: refusal ? undefined : headline(delivery, words),
    body: html`${names(delivery)} ${hasGoods && goods(sale, words)}
    ${
      delivery.encryption &&
      (hasGoods || receipt) &&
      html`<p class="note">${words.runCommand}</p>
        <p class="quote"><code>${decryptCommand(delivery)}</code></p>`
    }
    ${promised > 1 && html`<p class="note">${words.partOfPurchase(promised)}</p>`}`,
    shop,
    paymentId: delivery.payment_intent_id,
  });
}

function headline(delivery: DeliveryView, words: Wording): Message {
  const { items, receipt } = delivery;
  if (!items) return { title: words.ready };
  if (items.some(({ status }) => status === 'pending')) return { title: words.preparing.title };
  if (!receipt) return words.deliveryFailed;
  const isWhole = items.every(({ status, shortfall }) => status === 'completed' && !shortfall);
  return isWhole ? { title: keysReadyTitle(delivery, words) } : words.partlyDelivered;
}

function names({ items, goods: { filename } }: DeliveryView): Html[] {
  const all = items?.map(({ name, quantity }) => (quantity > 1 ? `${name} × ${quantity}` : name));
  return (all ?? (filename ? [filename] : [])).map(
    (name) =>
      html`<p class="file">
        <b><bdi>${name}</bdi></b>
      </p>`,
  );
}

/** A form and not a link, because scanners follow links. */
function goods({ delivery, link }: Sale, words: Wording): Html {
  const {
    items,
    goods: { max_downloads },
  } = delivery;
  const fields = Object.entries<string>({ ...link.query, again: '1' }).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`,
  );
  return html`<form action="${link.path}">
      ${fields}<button class="primary">${items ? words.saveKeys : words.download}</button>
    </form>
    ${max_downloads === 1 && html`<p class="hint">${words.once}</p>`}`;
}
