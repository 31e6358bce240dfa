import { excerpt } from '#libs/kernel';
import { type Html, html } from './html.js';

const DESCRIPTION_LENGTH = 200;

/** What a chat app or a search engine shows of a public page. The URLs are absolute. */
export interface LinkPreview {
  title: string;
  description: string;
  siteName: string;
  url: string;
  /** Shown large. */
  coverUrl?: string | null;
  /** Shown small, if there is no cover. */
  logoUrl?: string | null;
  isIndexable: boolean;
}

/** Open Graph's tags, and Twitter's. */
export function previewTags(preview: LinkPreview): Html {
  const { title, siteName, url, coverUrl, logoUrl } = preview;
  const description = excerpt(preview.description, DESCRIPTION_LENGTH);
  const image = coverUrl ?? logoUrl;
  const shared = Object.entries({ title, description, ...(image && { image }) });
  return html`<link rel="canonical" href="${url}" />
    <meta name="description" content="${description}" />
    <meta property="og:type" content="website" />
    <meta property="og:site_name" content="${siteName}" />
    <meta property="og:url" content="${url}" />
    <meta name="twitter:card" content="${coverUrl ? 'summary_large_image' : 'summary'}" />
    ${shared.map(
      ([name, content]) =>
        html`<meta property="og:${name}" content="${content}" />
          <meta name="twitter:${name}" content="${content}" />`,
    )}`;
}
