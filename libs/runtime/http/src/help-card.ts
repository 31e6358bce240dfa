import { contactsOf, findPurchasesPath, type Shop, type Wording } from '#libs/web/wording';
import { type Html, html } from './html.js';

/** The end of every buyer's page, for a browser without scripts. `root` is the public path. */
export function helpCard(words: Wording, root: string, shop?: Shop, paymentId?: string): Html {
  return html`<section class="card help">
    <h2>${words.needHelp}</h2>
    ${shop && sellerOf(shop, words, paymentId)}
    <a class="secondary" href="${root}${findPurchasesPath(shop)}">${words.findPurchases}</a>
  </section>`;
}

function sellerOf(shop: Shop, words: Wording, paymentId?: string): Html {
  const contacts = contactsOf(shop, words, paymentId).map(
    ({ label, text, href }) =>
      html`<div>
        <dt>${label}</dt>
        <dd><a href="${href}" rel="noreferrer">${text}</a></dd>
      </div>`,
  );
  return html`<p class="sold-by">${words.soldBy(shop.seller.name)}</p>
    ${
      contacts.length > 0
        ? html`<dl class="facts contacts">${contacts}</dl>`
        : html`<p class="note">${words.noContact}</p>`
    }
    ${
      paymentId &&
      html`<dl class="facts">
        <div>
          <dt>${words.paymentId}</dt>
          <dd><code>${paymentId}</code></dd>
        </div>
      </dl>`
    }`;
}
