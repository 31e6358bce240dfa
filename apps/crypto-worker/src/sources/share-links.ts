import type { WebPage } from './web-page.js';

/**
 * Each gives the download link for one kind of share link. They go by a link's form and not by its
 * host, which covers self-hosted GitLab and the like. A wrong guess only fails the checksum.
 */
const DOWNLOAD_LINKS: ((link: URL) => URL | undefined)[] = [
  // Dropbox
  (link) =>
    link.searchParams.get('dl') === '0' || link.pathname.startsWith('/scl/fi/')
      ? withParameter(link, 'dl', '1')
      : undefined,
  // Google Drive
  (link) => {
    const inPath = /^\/file\/(?:u\/\d+\/)?d\/([\w-]+)/.exec(link.pathname)?.[1];
    const id = link.pathname === '/open' ? link.searchParams.get('id') : inPath;
    if (!id) return undefined;
    return withParameter(withParameter(withPath(link, '/uc'), 'export', 'download'), 'id', id);
  },
  // SharePoint and OneDrive. The letter is the kind of file, and `f` is a folder.
  (link) => (/^\/:[^f]:\//.test(link.pathname) ? withParameter(link, 'download', '1') : undefined),
  // GitHub, GitLab and Gitee
  (link) => {
    const path = link.pathname.replace(/^((?:\/[^/]+){2,}?)\/blob\//, '$1/raw/');
    return path === link.pathname ? undefined : withPath(link, path);
  },
];

const UPLOAD = 'Upload the file instead.';
/** Links that lead to no file, by host and path. */
const UNSUPPORTED_LINKS: [link: RegExp, advice: string][] = [
  [/^(pan|yun)\.baidu\.com\//, `Baidu Pan gives files only to signed-in users. ${UPLOAD}`],
  [/^(1drv\.ms|onedrive\.live\.com)\//, `This OneDrive link works only in a browser. ${UPLOAD}`],
  [
    /^docs\.google\.com\/(document|spreadsheets|presentation)\//,
    `A Google document has no fixed bytes. Export it, and upload that file.`,
  ],
  [
    /^[^/]+\/(drive\/(u\/\d+\/)?folders|scl\/fo|:f:)\//,
    'The link is to a folder. Link to one file, such as a ZIP of it.',
  ],
  [
    /^[^/]+\/[^/]+\/[^/]+\/releases(\/latest|\/tag\/.*)?\/?$/,
    "The link is to a release's page. Copy the link of one of its assets.",
  ],
];

/** Where the file may be, given the page that `link` led to. A shortened link redirects first. */
export function downloadLinkFor(link: URL, page: WebPage): string | undefined {
  if (page.confirmationUrl) return page.confirmationUrl;
  const guesses = [link, page.url].flatMap((url) => DOWNLOAD_LINKS.map((guess) => guess(url)));
  return guesses.find((guess) => guess && guess.href !== link.href)?.href;
}

export function adviceOn(links: URL[]): string | undefined {
  const isAmong = (pattern: RegExp): boolean =>
    links.some(({ hostname, pathname }) => pattern.test(hostname + pathname));
  return UNSUPPORTED_LINKS.find(([pattern]) => isAmong(pattern))?.[1];
}

function withParameter(link: URL, name: string, value: string): URL {
  const changed = new URL(link);
  changed.searchParams.set(name, value);
  return changed;
}

function withPath(link: URL, pathname: string): URL {
  return Object.assign(new URL(link), { pathname });
}
