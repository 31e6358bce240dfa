import { type Html, html } from '#libs/runtime/http';
import type { Letter } from './letter.js';

// Mail clients drop style sheets and lay out tables best, so all styles are inline.
const FONT =
  "font-family:-apple-system,'Segoe UI',Roboto,'PingFang SC','Microsoft YaHei','Noto Sans Thai',Arial,sans-serif";
const WRAP = 'overflow-wrap:anywhere;word-break:break-word';
const PAGE = `margin:0;padding:16px 12px;background:#f3f4f6;color:#111827;font-size:16px;line-height:1.5;${FONT}`;
const COLUMN = `max-width:560px;margin:0 auto;table-layout:fixed;${WRAP}`;
const CARD = 'padding:24px 20px;background:#ffffff;border:1px solid #e5e7eb;border-radius:12px';
const SMALL = 'margin:0 0 8px;font-size:14px;color:#4b5563';
const LINK = 'color:#1d4ed8';
const BUTTON = 'display:block;padding:14px 20px;color:#ffffff;font-weight:600;text-decoration:none';
const CELL = 'padding:10px 0;border-top:1px solid #e5e7eb;vertical-align:top;font-size:15px';
const BANNER =
  'margin:0 0 16px;padding:8px 12px;background:#fef3c7;border-radius:8px;font-size:14px';

/** It loads nothing from anywhere, so opening it tells nobody. */
export function asHtml(letter: Letter): string {
  return html`<!doctype html>
    <html lang="${letter.words.locale}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${letter.subject}</title>
      </head>
      <body style="${PAGE}">
        <table role="presentation" width="100%" align="center" cellspacing="0" style="${COLUMN}">
          <tr>
            <td style="${CARD}">${card(letter)}</td>
          </tr>
          <tr>
            <td style="padding:16px 20px">${footer(letter)}</td>
          </tr>
        </table>
      </body>
    </html>`.text;
}

function card(letter: Letter): Html {
  const { words, url } = letter;
  return html`${letter.isTest && html`<p style="${BANNER}">${words.testMode}</p>`}
    <p style="${SMALL};font-weight:600">${letter.seller}</p>
    <h1 style="margin:0 0 8px;font-size:22px;line-height:1.3">${letter.title}</h1>
    <p style="margin:0 0 20px">${letter.text}</p>
    ${note(letter)}
    <table role="presentation" width="100%" cellspacing="0">
      <tr>
        <td align="center" style="background:#1d4ed8;border-radius:8px">
          <a href="${url}" style="${BUTTON}">${letter.action}</a>
        </td>
      </tr>
    </table>
    <table width="100%" cellspacing="0" style="margin:20px 0 12px;table-layout:fixed">
      ${letter.rows.map(row)}
    </table>
    <p style="${SMALL}">
      ${words.orOpen}<br /><a href="${url}" style="${LINK};word-break:break-all">${url}</a>
    </p>
    <p style="${SMALL};margin:0">${letter.footnote}</p>`;
}

function note({ note: text, seller, words }: Letter): Html | undefined {
  if (!text) return undefined;
  return html`<div style="margin:0 0 20px;padding:0 0 0 12px;border-left:3px solid #d1d5db">
    <p style="${SMALL};margin:0">${words.noteFrom(seller)}</p>
    ${text.split('\n').map((line) => html`${line}<br />`)}
  </div>`;
}

function row([label, value]: [string, string]): Html {
  return html`<tr>
    <th scope="row" align="left" width="34%" style="${CELL};font-weight:400;color:#4b5563">
      ${label}
    </th>
    <td align="right" style="${CELL};padding-left:12px">${value}</td>
  </tr>`;
}

function footer({ words, seller, contacts, findUrl }: Letter): Html | undefined {
  if (findUrl === undefined) return undefined;
  const lines = contacts.map(
    ({ label, text, href }) =>
      html`<br />${label}${words.colon}<a href="${href}" style="${LINK}">${text}</a>`,
  );
  return html`<p style="${SMALL}"><strong>${words.soldBy(seller)}</strong>${lines}</p>
    <p style="${SMALL}"><a href="${findUrl}" style="${LINK}">${words.findPurchases}</a></p>`;
}
