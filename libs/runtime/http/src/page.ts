import { hash } from 'node:crypto';
import type { FastifyReply } from 'fastify';
import { Html, html } from './html.js';

export interface WebPage {
  title: string;
  /** CSS of our own, never a user's. */
  style: string;
  body: Html;
}

/** A page that runs no script and loads nothing, so a saved copy is as safe as the served one. */
export function sendPage(reply: FastifyReply, page: WebPage): FastifyReply {
  const { title, style, body } = page;
  const policy = `default-src 'none'; style-src 'sha256-${hash('sha256', style, 'base64')}'; img-src data:; base-uri 'none'`;
  // prettier-ignore
  const document = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Html(style)}</style>
</head>
<body>${body}</body>
</html>`;
  return reply
    .header('Content-Security-Policy', `${policy}; frame-ancestors 'none'`)
    .header('Referrer-Policy', 'no-referrer')
    .header('X-Robots-Tag', 'noindex')
    .type('text/html; charset=utf-8')
    .send(document.text);
}
