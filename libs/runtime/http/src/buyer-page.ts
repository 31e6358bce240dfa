import type { FastifyReply, FastifyRequest } from 'fastify';
import type { ErrorCode } from '#libs/kernel';
import {
  errorPageMessage,
  type LanguageCode,
  type Message,
  preferredLanguage,
  type Shop,
  type Wording,
  WORDINGS,
} from '#libs/web/wording';
import { helpCard } from './help-card.js';
import { type Html, html } from './html.js';
import { sendWebApp, type WebApp } from './web-app.js';

/** What a buyer gets whose browser does not run the page's script. */
export type Fallback = (words: Wording) => {
  message?: Message;
  body?: Html;
  shop?: Shop;
  paymentId?: string;
};

/** Java's own HTTP client asks for HTML first unless it is told otherwise, and then for this. */
const JAVA_DEFAULT = '*; q=.2';

/** Whether a browser has opened a buyer's URL. Other API routes answer a browser with JSON too. */
export function wantsPage({ method, headers, routeOptions }: FastifyRequest): boolean {
  const { accept = '' } = headers;
  const { url = '' } = routeOptions;
  const isBrowser = accept.startsWith('text/html') && !accept.includes(JAVA_DEFAULT);
  const isForBuyers = !url.startsWith('/v1/') || url.startsWith('/v1/access/');
  return method === 'GET' && isBrowser && isForBuyers;
}

export function languageOf({ headers }: FastifyRequest): LanguageCode {
  return preferredLanguage(headers['accept-language']?.split(',') ?? []);
}

interface BuyerPage extends Pick<WebApp, 'title' | 'preview'> {
  refusal?: ErrorCode;
  fallback?: Fallback;
}

/** The checkout app, which chooses its screen by the address and by the refusal. */
export function sendBuyerPage(
  reply: FastifyReply,
  { refusal, fallback, ...head }: BuyerPage = {},
): FastifyReply {
  const words = WORDINGS[languageOf(reply.request)];
  const usual = refusal ? errorPageMessage(refusal, words) : words.needsScripts;
  const { message = usual, body, shop, paymentId } = fallback?.(words) ?? {};
  return sendWebApp(reply.header('Vary', 'Accept, Accept-Language'), {
    ...head,
    name: 'checkout',
    language: words.locale,
    refusal,
    fallback: html`<main class="fallback cards">
      <section class="card">
        <div class="outcome">
          <h1>${message.title}</h1>
          ${message.text && html`<p>${message.text}</p>`}
        </div>
        ${body}
      </section>
      ${helpCard(words, reply.server.publicPath, shop, paymentId)}
    </main>`,
  });
}
