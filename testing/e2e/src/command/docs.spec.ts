import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { ERROR_STATUS } from '#libs/kernel';
import { REPOSITORY } from '../harness/index.js';

const read = (path: string) => readFileSync(join(REPOSITORY, path), 'utf8');
const prose = (page: string) => read(page).replaceAll(/```[^]*?```/g, '');
const find = (pattern: string) => globSync(pattern, { cwd: REPOSITORY });

it('lists every error code with its status', () => {
  const rows = read('docs/merchant/api.md').matchAll(/^\| (\d{3}) +\| ([^|]+)\|/gm);
  const listed = [...rows].flatMap(([, status, codes]) =>
    codes!.match(/\w+/g)!.map((code) => [code, Number(status)]),
  );
  expect(Object.fromEntries(listed)).toEqual(ERROR_STATUS);
});

it('describes every setting', () => {
  const names = (text: string) => new Set(text.match(/ITPAY_[A-Z_]+/g));
  expect(names(read('docs/operator/settings.md'))).toEqual(
    names(
      find('libs/runtime/settings/src/*settings.ts')
        .map((file) => read(file))
        .join(),
    ),
  );
});

it('has no broken link between its pages', () => {
  const pages = find('{README.md,docs/**/*.md}');
  const links = pages.flatMap((from) =>
    [...prose(from).matchAll(/(?:\]\(|src=")(?!\w+:)([^)"#]*)(?:#([^)]+))?/g)].map(
      ([, path, anchor]) => ({ from, to: path ? join(dirname(from), path) : from, anchor }),
    ),
  );
  expectAllToResolve(links);
});

it('has every page that the source or the chart names', () => {
  const files = find(
    '{apps,bin,deploy,helm,libs,proto,testing,tools}/**/*.{ts,tsx,js,proto,yaml,json,tpl,txt}',
  );
  expectAllToResolve(mentions(files, /\b(docs\/[\w/-]+\.md)(?:#([\w-]+))?/g));
});

it("names only source paths that exist in the operator's pages", () => {
  const pages = find('docs/{operator/*,compatibility}.md');
  expectAllToResolve(mentions(pages, /`((?:apps|deploy|helm|libs|testing|tools)\/[\w/.-]+)`/g));
});

function mentions(files: string[], pattern: RegExp) {
  return files.flatMap((from) =>
    [...read(from).matchAll(pattern)].map(([, to, anchor]) => ({ from, to, anchor })),
  );
}

function expectAllToResolve(links) {
  const broken = links.filter(
    ({ to, anchor }) =>
      !existsSync(join(REPOSITORY, to)) || (anchor && !anchors(to).includes(anchor)),
  );
  expect(links).not.toEqual([]);
  expect(broken).toEqual([]);
}

/** The anchors that GitHub gives a page's headings. */
function anchors(page: string) {
  return [...prose(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replaceAll(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}
