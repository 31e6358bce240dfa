import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { FastifyReply } from 'fastify';
import { Html, html } from './html.js';
import { type LinkPreview, previewTags } from './link-preview.js';

declare module 'fastify' {
  interface FastifyInstance {
    /** The path of the public URL, with no slash at its end. */
    publicPath: string;
  }
}

export function publicPathOf(publicUrl: string | undefined): string {
  return publicUrl ? new URL(publicUrl).pathname.replace(/\/$/, '') : '';
}

/** Found through the package, because this module runs both on its own and from the bundle. */
export const BUILT_WEB = new URL(
  'dist/web/',
  pathToFileURL(createRequire(import.meta.url).resolve('#package')),
);
/** The prefix of asset links in a built page, which is rewritten to the public path. */
const BUILT_ASSETS = '"../../assets/';
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

const PAGES = {
  dashboard: 'apps/dashboard/index.html',
  operator: 'apps/dashboard/operator.html',
  checkout: 'apps/checkout/index.html',
  shop: 'apps/checkout/shop.html',
};

export interface WebApp {
  name: keyof typeof PAGES;
  title?: string;
  /** Only for a public page. One without it tells a chat app nothing, and is never indexed. */
  preview?: LinkPreview;
  language?: string;
  /** The code of the error that the page is sent in place of. */
  refusal?: string;
  /** Shown until the app's script replaces it. The shop's script never does. */
  fallback?: Html;
}

const built = new Map<string, string>();

/** One of the browser's apps, which gets all that it shows from the API. */
export function sendWebApp(reply: FastifyReply, app: WebApp): FastifyReply {
  const { name, language = 'en', refusal, fallback, title, preview } = app;
  const root = reply.server.publicPath;
  const page = built.get(name) ?? readFileSync(new URL(PAGES[name], BUILT_WEB), 'utf8');
  built.set(name, page);
  // prettier-ignore
  const opening = html`<html lang="${language}" data-root="${root}" data-refusal="${refusal}">`;
  const isHidden = !preview?.isIndexable;
  const head = (builtTitle: string): Html =>
    html`${title === undefined ? new Html(builtTitle) : html`<title>${title}</title>`}
    ${isHidden && html`<meta name="robots" content="noindex" />`} ${preview && previewTags(preview)}`;
  return reply
    .headers({
      'Content-Security-Policy': POLICY,
      'Referrer-Policy': 'no-referrer',
      'Cross-Origin-Opener-Policy': 'same-origin',
      ...(isHidden && { 'X-Robots-Tag': 'noindex' }),
    })
    .type('text/html; charset=utf-8')
    .send(
      page
        .replaceAll(BUILT_ASSETS, () => `"${html`${root}`.text}/assets/`)
        .replace(/<html[^>]*>/, () => opening.text)
        .replace(/<title>.*<\/title>/, (builtTitle) => head(builtTitle).text)
        .replace('<!--fallback-->', () => fallback?.text ?? ''),
    );
}
