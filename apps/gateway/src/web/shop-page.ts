import type { FastifyReply, FastifyRequest } from 'fastify';
import type { MerchantDirectory, ShopView } from '#libs/domain/directory';
import { type Html, languageOf, sendWebApp, type WebApp } from '#libs/runtime/http';
import type { Site } from '#libs/runtime/settings';
import { isLanguageCode, type LanguageCode, SHOP_WORDINGS, WORDINGS } from '#libs/web/wording';
import { shopPreview } from './previews.js';
import { type Address, ShopMarkup } from './shop-markup.js';

const PAGE_SIZE = 24;
const RETRY_SECONDS = 5;

/** `?a=1` of the parameters that have a value, or nothing. */
function queryOf(parameters: Record<string, string | number | undefined>): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const query = new URLSearchParams(
    given.map(([name, value]): [string, string] => [name, String(value)]),
  );
  return query.size > 0 ? `?${query.toString()}` : '';
}

/** Chat apps add parameters of their own, so any other is ignored. */
function parametersOf({ query }: FastifyRequest): {
  test?: string;
  page?: number;
  lang?: LanguageCode;
} {
  const { test, page, lang } = query as Record<string, unknown>;
  return {
    test: typeof test === 'string' ? test : undefined,
    page: typeof page === 'string' && /^[1-9]\d{0,5}$/.test(page) ? Number(page) : undefined,
    lang: isLanguageCode(lang) ? lang : undefined,
  };
}

/** Writes what `GET /v1/shops/:id` answers as a page, wherever the manifest service runs. */
export async function sendShopPage(
  request: FastifyRequest<{ Params: { id: string } }>,
  reply: FastifyReply,
  site: Site,
  merchants: MerchantDirectory,
): Promise<FastifyReply> {
  const { server, params, ip } = request;
  const given = parametersOf(request);
  const { test, page = 1, lang } = given;
  const id = encodeURIComponent(params.id);
  const language = lang ?? languageOf(request);
  const address: Address = (changes) =>
    `${server.publicPath}/shop/${id}${queryOf({ ...given, ...changes })}`;
  const markup = new ShopMarkup(language, server.publicPath, address);
  const send = (body: Html, head: Pick<WebApp, 'title' | 'preview'>): FastifyReply =>
    sendWebApp(reply.header('Vary', 'Accept-Language'), {
      name: 'shop',
      language: WORDINGS[language].locale,
      fallback: body,
      ...head,
    });

  const paging = { limit: PAGE_SIZE, offset: (page - 1) * PAGE_SIZE };
  const url = `/v1/shops/${id}${queryOf({ test, ...paging })}`;
  const answer = await server.inject({ url, remoteAddress: ip });
  const { notFound, busy } = SHOP_WORDINGS[language];
  if (answer.statusCode === 200) {
    const shop = answer.json<ShopView>();
    if (page > 1 && shop.data.length === 0) return reply.redirect(address({ page: undefined }));
    const canonical =
      site.shopUrl(shop.merchant_id) + queryOf({ test, page: page > 1 ? page : undefined });
    const preview = shopPreview(shop, canonical, language);
    return send(markup.shop(shop), { title: preview.title, preview });
  }
  if (answer.statusCode === 400 || answer.statusCode === 404) {
    reply.status(404);
    return send(markup.notFound(), { title: notFound.title });
  }
  // The seller is read from streams, so the buyer can still reach them.
  const seller = await merchants
    .shopAt(params.id, test)
    .then((owner) => merchants.sellerOf(owner))
    .catch(() => undefined);
  const seconds = answer.headers['retry-after'] ?? RETRY_SECONDS;
  reply.status(answer.statusCode).headers({ 'Retry-After': seconds, Refresh: seconds });
  return send(markup.busy(seller), { title: seller?.name ?? busy.title });
}
