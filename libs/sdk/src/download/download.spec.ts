import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { signLink } from '#libs/protocol';
import { download } from '../index.js';
import { type Answer, hangUp, refusal, scripted } from '../server.fixtures.js';

vi.mock('node:timers/promises', () => ({ setTimeout: async () => undefined }));

// Replies that a sound gateway never gives, or gives only by chance. The rest is tested against one.

const GOODS = 'herons and egrets';
const checksum = createHash('sha256').update(GOODS).digest('hex');
let to: string;
beforeEach(() => {
  to = fs.mkdtempSync(join(tmpdir(), 'itpay-download-'));
  return () => fs.rmSync(to, { recursive: true });
});

function headersFor(name = 'birds.txt') {
  const disposition = `attachment; filename*=UTF-8''${encodeURIComponent(name)}`;
  return {
    etag: `"${checksum}"`,
    'content-length': GOODS.length,
    'content-disposition': disposition,
  };
}

const whole =
  (body = GOODS, name?: string): Answer =>
  (response) =>
    response.writeHead(200, headersFor(name)).end(body);
const part =
  (from: number): Answer =>
  (response) =>
    response.writeHead(206, { 'content-range': `bytes ${from}-16/17` }).end(GOODS.slice(from));
const cutShort: Answer = (response) => response.end(GOODS.slice(0, 6));
const busy = refusal(409, 'download_in_progress');

const linkTo = (...answers: Answer[]) => linkFor(checksum, answers);

async function linkFor(checksum: string, answers: Answer[]) {
  const { url, requests } = await scripted(...answers);
  const claims = { deliveryId: 'del_1', expiresAt: 'soon', checksum, nonce: 'n' };
  const query = new URLSearchParams({ ...signLink(claims, Buffer.alloc(32)) });
  return { link: `${url}/v1/access/del_1?${query}`, requests };
}

it.each([
  ['../../etc/passwd', 'passwd'],
  ['..\\..\\win.ini', 'win.ini'],
  ['.bashrc', 'bashrc'],
  ['-rf', 'rf'],
  ['..', 'del_1'],
  ['a\u202Efdp.exe\n', 'a_fdp.exe_'],
  ['NUL.txt', '_NUL.txt'],
  [`${'报'.repeat(200)}.pdf`, `${'报'.repeat(83)}.pdf`],
])('saves under a safe name (%#)', async (offered, saved) => {
  await download((await linkTo(whole(GOODS, offered))).link, { to });
  expect(fs.readdirSync(to)).toEqual([saved]);
});

it('gives no name to a file with another checksum', async () => {
  const { link } = await linkTo(whole(GOODS.toUpperCase()));
  await expect(download(link, { to })).rejects.toMatchObject({ code: 'checksum_mismatch' });
  expect(fs.readdirSync(to)).toEqual(['del_1.partial']);
});

it('waits out the 409 of its own broken transfer', async () => {
  const { link } = await linkTo(whole(), hangUp, ...Array(6).fill(busy), whole());
  expect(await download(link, { to })).toMatchObject({ checksum });
});

it("soon gives up on someone else's transfer, and leaves nothing", async () => {
  const { link } = await linkTo(whole(), busy);
  await expect(download(link, { to })).rejects.toMatchObject({ code: 'download_in_progress' });
  expect(fs.readdirSync(to)).toEqual([]);
});

it.each([
  ['the rest', part(6)],
  ['the whole file again', whole()],
])('resumes with If-Range, and takes %s', async (_, answer) => {
  const { link, requests } = await linkTo(whole(), cutShort, answer);
  expect(fs.readFileSync((await download(link, { to })).path, 'utf8')).toBe(GOODS);
  expect(requests[2]!.headers).toMatchObject({ range: 'bytes=6-', 'if-range': `"${checksum}"` });
});

it.each([
  ['another range', [cutShort, part(3)]],
  ['more than was announced', [((response) => response.end(GOODS + GOODS)) as Answer]],
])('refuses %s', async (_, answers) => {
  const { link } = await linkTo(whole(), ...answers);
  await expect(download(link, { to })).rejects.toMatchObject({ code: 'unexpected_reply' });
});

it('asks for nothing that the disk has no room for', async () => {
  const huge = { ...headersFor(), 'content-length': 9e14 };
  const { link, requests } = await linkTo((response) => response.writeHead(200, huge).end());
  await expect(download(link, { to })).rejects.toThrow('bytes free');
  expect(requests.map(({ method }) => method)).toEqual(['HEAD']);
});

it('keeps both files if the name is taken meanwhile', async () => {
  const { link, requests } = await linkTo(whole());
  const onProgress = () => fs.writeFileSync(join(to, 'birds.txt'), 'mine');
  await expect(download(link, { to, onProgress })).rejects.toMatchObject({ code: 'file_exists' });
  await download(link, { to: join(to, 'other.txt') });
  const read = (name: string) => fs.readFileSync(join(to, name), 'utf8');
  expect([read('birds.txt'), read('other.txt'), requests.length]).toEqual(['mine', GOODS, 2]);
});

describe('an empty file', () => {
  const hash = createHash('sha256').digest('hex');
  const empty: Answer = (response) =>
    response.writeHead(200, { ...headersFor(), etag: `"${hash}"`, 'content-length': 0 }).end();

  it('is asked for again by the call after a failure, since that brings its receipt', async () => {
    const { link, requests } = await linkFor(hash, [empty, hangUp, empty]);
    const failed = download(link, { to, retryForMs: 0 });
    await expect(failed).rejects.toMatchObject({ code: 'connection_failed' });
    expect(await download(link, { to })).toMatchObject({ size: 0 });
    expect(requests.map(({ method }) => method)).toEqual(['HEAD', 'GET', 'GET']);
  });

  it('is saved if the reply that spent its link was lost', async () => {
    const spent = refusal(410, 'delivery_already_consumed');
    const { link } = await linkFor(hash, [empty, hangUp, spent]);
    expect(await download(link, { to })).toMatchObject({ size: 0, checksum: hash });
  });
});

it('lets one call at a time use a folder', async () => {
  const { link } = await linkTo(whole());
  const outcomes = await Promise.allSettled([download(link, { to }), download(link, { to })]);
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect(fs.readdirSync(to)).toEqual(['birds.txt']);
});
