import type { OutboundResponse } from '#libs/runtime/outbound';
import { adviceOn } from './share-links.js';
import { ChecksumMismatch, SourceFailure } from './source-failure.js';
import { readWebPage, type WebPage } from './web-page.js';

/** What is left of a source's answer to tell why it was not the goods. */
export interface SourceResponse extends Pick<OutboundResponse, 'url' | 'status' | 'header'> {
  /** The first part of the body. */
  start: string;
}

const SIGN_IN =
  'The host wants a sign-in or a password. Share the file with anyone who has the link, or upload it.';
const CHALLENGE =
  "The host's bot protection lets only browsers through. Exempt the file from it, or upload the file.";
const EXPIRED =
  'The signed link has expired. Give one that lasts as long as you sell the file, or upload it.';
const NOT_FOUND = 'The file has been moved or deleted, or it is private.';
/** What S3, and the stores that copy it or Azure, say in the body of a refusal. */
const STORE_ERRORS: [body: RegExp, advice: string][] = [
  [/has expired|<Code>ExpiredToken<|not valid in the specified time frame/i, EXPIRED],
  [
    /<Code>(SignatureDoesNotMatch|AuthorizationQueryParametersError|AuthenticationFailed)</,
    "The link's signature is wrong. Check that it was copied whole, and signed for GET.",
  ],
  [/<Code>InvalidObjectState</, 'The file is in archive storage. Restore it first.'],
];
const STATUSES: Record<number, string> = {
  401: SIGN_IN,
  403: 'The file is private, or the host refuses programs. Share it with anyone who has the link, or upload it.',
  404: NOT_FOUND,
  410: NOT_FOUND,
  429: 'The host limits downloads. Try again later, or upload the file.',
};

export function pageIn(reply: SourceResponse): WebPage | undefined {
  if (/^\s*attachment/i.test(reply.header('content-disposition') ?? '')) return undefined;
  return readWebPage(reply.url, reply.header('content-type') ?? '', reply.start);
}

/** For an answer with an error status. No message quotes a body, which may repeat the URL. */
export function statusFailure(link: URL, reply: SourceResponse): SourceFailure {
  const { status, start, url } = reply;
  const advice = isChallenge(reply)
    ? CHALLENGE
    : (STORE_ERRORS.find(([body]) => start.includes('<Error') && body.test(start))?.[1] ??
      (status < 500 ? adviceOn([link, url]) : undefined) ??
      STATUSES[status]);
  const isTransient = !isChallenge(reply) && (status >= 500 || status === 408 || status === 429);
  const message = `goods.source_url answered HTTP ${status}. ${advice ?? ''}`.trim();
  return new SourceFailure('source_error', message, isTransient);
}

/** Says what came in place of the goods, so that nobody copies its hash into `goods.checksum`. */
export function explainMismatch(
  link: URL,
  reply: SourceResponse,
  { actual }: ChecksumMismatch,
): Error {
  const served = (what: string): SourceFailure =>
    new SourceFailure('checksum_mismatch', `goods.source_url ${what}`);
  if (isChallenge(reply)) return served(`answered with a challenge, not the file. ${CHALLENGE}`);
  if (reply.start === '') return served('answered with an empty body, not the file.');
  if (reply.start.startsWith('version https://git-lfs.github.com/spec/'))
    return served("is a Git LFS pointer, not the file. Link to the file's Download button.");
  const page = pageIn(reply);
  if (!page) return new ChecksumMismatch(actual);
  const advice =
    adviceOn([link, page.url]) ??
    adviceOnPage(page) ??
    'Give the link that starts the download, or upload the file. If you do sell this page, ' +
      `goods.checksum is wrong: its SHA-256 is ${actual}.`;
  return served(`is a web page, not the file. ${advice}`);
}

function adviceOnPage({ title, asksToSignIn }: WebPage): string | undefined {
  if (/quota exceeded|too many requests/i.test(title)) return STATUSES[429];
  if (/just a moment|captcha|not a (ro)?bot/i.test(title)) return CHALLENGE;
  if (/deleted|not found|expired/i.test(title)) return NOT_FOUND;
  return asksToSignIn ? SIGN_IN : undefined;
}

/** Cloudflare and AWS WAF say so in a header. */
function isChallenge(reply: SourceResponse): boolean {
  const actions = [reply.header('cf-mitigated'), reply.header('x-amzn-waf-action')];
  return actions.some((action) => action === 'challenge' || action === 'captcha');
}
