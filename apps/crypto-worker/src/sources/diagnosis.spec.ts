import { expect, it } from 'vitest';
import { explainMismatch } from './diagnosis.js';
import { ChecksumMismatch } from './source-failure.js';

const HASH = 'a'.repeat(64);

function explain(link: string, start: string, { endsAt = link, headers = {} as any } = {}) {
  const reply = {
    url: new URL(endsAt),
    status: 200,
    start,
    header: (name: string) => headers[name],
  };
  return explainMismatch(new URL(link), reply, new ChecksumMismatch(HASH)).message;
}

it.each([
  [
    'https://pan.baidu.com/s/1abc?pwd=1234',
    undefined,
    'Baidu Pan gives files only to signed-in users',
  ],
  [
    'https://1drv.ms/u/s!abc',
    'https://login.live.com/',
    'This OneDrive link works only in a browser',
  ],
  ['https://docs.google.com/document/d/1abc/edit', undefined, 'Export it'],
  ['https://www.dropbox.com/scl/fo/abc/def?dl=0', undefined, 'a folder'],
  [
    'https://drive.google.com/uc?id=1abc',
    'https://accounts.google.com/v3/signin/identifier',
    'a sign-in',
  ],
])('tells the seller what to do about %s, and offers no hash to copy', (link, endsAt, advice) => {
  const message = explain(link, '<!doctype html>', { endsAt });
  expect(message).toContain(advice);
  expect(message).not.toContain(HASH);
});

it('does not take a file for a page because of its label, or a page that is an attachment', () => {
  const mismatch = new ChecksumMismatch(HASH).message;
  const link = 'https://example.com/get.php';
  expect(explain(link, '%PDF-1.7', { headers: { 'content-type': 'text/html' } })).toBe(mismatch);
  expect(explain(link, '<html>', { headers: { 'content-disposition': 'attachment' } })).toBe(
    mismatch,
  );
});
