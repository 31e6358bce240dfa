import type { SellerView, ShopPriceView, ShopServiceView, ShopView } from '#libs/domain/directory';
import { excerpt } from '#libs/kernel';
import { formatMoney } from '#libs/money';
import { type Html, html } from '#libs/runtime/http';
import {
  contactsOf,
  findPurchasesPath,
  type LanguageCode,
  type Message,
  SHOP_WORDINGS,
  type ShopWording,
  type Wording,
  WORDINGS,
} from '#libs/web/wording';

const EXCERPT_LENGTH = 240;
/** About what a wide screen shows before any scrolling. */
const EAGER_COVERS = 6;

/** The address of this page, with those parameters changed. */
export type Address = (changes?: { page?: number; lang?: LanguageCode }) => string;

/** Without the public URL's host, since a page may load only from the host that it came from. */
function pathOf(url: string): string {
  return new URL(url).pathname;
}

/** The body of the shop page, in one language. It needs no script. */
export class ShopMarkup {
  private readonly words: Wording;
  private readonly shopWords: ShopWording;

  constructor(
    private readonly language: LanguageCode,
    private readonly root: string,
    private readonly address: Address,
  ) {
    this.words = WORDINGS[language];
    this.shopWords = SHOP_WORDINGS[language];
  }

  shop({ seller, description, livemode, purchases_service_id, data, pagination }: ShopView): Html {
    const { words, shopWords } = this;
    const nothing = seller.status === 'active' ? shopWords.empty : words.notSelling[seller.status];
    const services = html`<ul class="services" aria-label="${shopWords.onSale}">
      ${data.map((service, at) => this.service(service, at))}
    </ul>`;
    return html`${
      !livemode &&
      html`<aside class="test-shop"><b>${words.testMode}</b> · ${shopWords.testShop}</aside>`
    }
    ${this.frame(
      html`${this.masthead(seller, description, purchases_service_id)}
      ${data.length > 0 ? services : this.notice(nothing, 'h2')} ${this.pager(pagination)}`,
    )}`;
  }

  busy(seller?: SellerView): Html {
    const again = html`<a href="${this.address()}">${this.words.tryAgain}</a>`;
    return this.frame(
      html`${seller && this.masthead(seller)}
      ${this.notice(this.shopWords.busy, seller ? 'h2' : 'h1', again)}`,
    );
  }

  notFound(): Html {
    const find = html`<a href="${this.root}${findPurchasesPath()}">${this.words.findPurchases}</a>`;
    return this.frame(this.notice(this.shopWords.notFound, 'h1', find));
  }

  private frame(content: Html): Html {
    const languages = Object.entries(WORDINGS).map(
      ([code, { locale, ownName }]) =>
        html`<a
          href="${this.address({ lang: code as LanguageCode })}"
          lang="${locale}"
          data-language="${code}"
          ${code === this.language && html`aria-current="true"`}
          >${ownName}</a
        >`,
    );
    return html`<main class="shop">${content}</main>
      <footer class="shop-footer">
        <span>${this.words.poweredBy}</span>
        <nav class="shop-links" aria-label="${this.words.language}">${languages}</nav>
      </footer>`;
  }

  /** "Find my purchases" knows a seller by any of their services. */
  private masthead(seller: SellerView, description?: string | null, serviceId?: string): Html {
    const contacts = contactsOf({ seller }, this.words).map(
      ({ text, href }) =>
        html`<li>
          <a href="${href}" rel="noreferrer nofollow"><bdi>${text}</bdi></a>
        </li>`,
    );
    const findPath = findPurchasesPath(serviceId ? { seller, service_id: serviceId } : undefined);
    return html`<header class="masthead">
      <div class="name">
        ${seller.logo_url && html`<img class="logo" src="${pathOf(seller.logo_url)}" alt="" />`}
        <h1><bdi>${seller.name}</bdi></h1>
      </div>
      ${description && html`<p class="description" dir="auto">${description}</p>`}
      <ul class="shop-links" aria-label="${this.words.needHelp}">
        ${contacts}
        <li><a href="${this.root}${findPath}">${this.words.findPurchases}</a></li>
      </ul>
    </header>`;
  }

  private service(service: ShopServiceView, at: number): Html {
    const { name, description, cover_url, payment_link, price, sold_out } = service;
    const loading = at < EAGER_COVERS ? 'eager' : 'lazy';
    const picture =
      cover_url && html`<img src="${pathOf(cover_url)}" alt="" loading="${loading}" />`;
    // The first is the blurred backdrop.
    const cover = picture
      ? html`<div class="cover">${picture}${picture}</div>`
      : html`<div class="cover" aria-hidden="true">${/[\p{L}\p{N}]/u.exec(name)?.[0]}</div>`;
    return html`<li class="service">
      ${cover}
      <div class="about">
        <h2>
          <a href="${payment_link}"><bdi>${name}</bdi></a>
        </h2>
        ${description && html`<p class="excerpt" dir="auto">${excerpt(description, EXCERPT_LENGTH)}</p>`}
        <p class="price">
          ${price && this.price(price)}
          ${sold_out && html`<span class="sold-out">${this.words.soldOut.title}</span>`}
        </p>
      </div>
    </li>`;
  }

  private price(price: ShopPriceView): Html {
    const amount = formatMoney(price, this.words.locale);
    const per = price.interval && this.words.intervals[price.interval];
    return html`<span>${price.from ? this.shopWords.from(amount) : amount}</span>
      ${per && html`<small>${per}</small>`}`;
  }

  private pager({ total, limit, offset }: ShopView['pagination']): Html | false {
    const { pages: label, pageOf, previous, next } = this.shopWords;
    const [page, pages] = [offset / limit + 1, Math.ceil(total / limit)];
    return (
      pages > 1 &&
      html`<nav class="pager" aria-label="${label}">
        ${page > 1 && html`<a rel="prev" href="${this.address({ page: page - 1 })}">${previous}</a>`}
        <span>${pageOf(page, pages)}</span>
        ${page < pages && html`<a rel="next" href="${this.address({ page: page + 1 })}">${next}</a>`}
      </nav>`
    );
  }

  private notice({ title, text }: Message, level: 'h1' | 'h2', action?: Html): Html {
    return html`<section class="card notice">
      ${level === 'h1' ? html`<h1>${title}</h1>` : html`<h2>${title}</h2>`}
      <p>${text}</p>
      ${action}
    </section>`;
  }
}
