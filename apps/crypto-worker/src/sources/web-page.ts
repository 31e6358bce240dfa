import { Parser } from 'htmlparser2';

const HTML_TYPE = /^\s*(text\/html|application\/xhtml\+xml)/i;
const HTML_START = /^\s*<(!doctype html|html|head|body|script)[\s>]/i;
const SIGN_IN_URL = /(^|[./])(accounts|log_?in|sign[_-]?in|servicelogin|sso|oauth2?)([./]|$)/i;

/** What a source sent in place of the goods. */
export interface WebPage {
  url: URL;
  title: string;
  asksToSignIn: boolean;
  /** Where Google Drive's "Download anyway" leads, for a file too large for its virus scan. */
  confirmationUrl?: string;
}

/** `start` is the first part of the body. Undefined if it is no web page. */
export function readWebPage(url: URL, contentType: string, start: string): WebPage | undefined {
  // PHP labels whatever it sends text/html, unless told otherwise.
  if (!HTML_START.test(start) && !(HTML_TYPE.test(contentType) && /^\s*</.test(start)))
    return undefined;
  const page: WebPage = {
    url,
    title: '',
    asksToSignIn: SIGN_IN_URL.test(url.hostname + url.pathname),
  };
  let form: URL | null = null;
  let isInTitle = false;
  new Parser({
    onopentag(tag, { id, action = '', method = 'get', type, name, value = '' }) {
      isInTitle = tag === 'title' && page.title === '';
      if (tag === 'form' && id === 'download-form' && method.toLowerCase() === 'get')
        form = URL.parse(action, url.href);
      if (tag !== 'input') return;
      if (type === 'password') page.asksToSignIn = true;
      if (type === 'hidden' && name) form?.searchParams.set(name, value);
    },
    ontext(text) {
      if (isInTitle) page.title += text;
    },
    onclosetag(tag) {
      isInTitle = false;
      if (tag !== 'form' || !form) return;
      if (form.searchParams.has('confirm')) page.confirmationUrl = form.href;
      form = null;
    },
  }).end(start);
  return page;
}
