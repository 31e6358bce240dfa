import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { ItPay } from '#libs/sdk';
import { bearer, outcome, type TestMerchant, useGateway } from './harness/index.js';
import { numberedKeys, TestPool } from './harness/key-pools.js';

const gateway = useGateway();
const fixture = (name: string) => readFileSync(new URL(`fixtures/keys-${name}`, import.meta.url));
const LIST = 'AB12-CD34\n007\nuser----password\n';

let merchant: TestMerchant;
beforeAll(async () => void (merchant = await gateway.merchant()));

async function newPool() {
  const pool = await TestPool.create(merchant);
  const post =
    (path: string) =>
    (file: string | Uint8Array, query = '') =>
      merchant.call('POST', `${pool.path}/${path}?${query}`, file, { 'content-type': 'text/csv' });
  const exported = async (query?: string) => (await pool.export(gateway, query)).text();
  const fetchKeys = async (body: BodyInit, headers: object = {}) => {
    const init = { method: 'POST', body, headers: { ...bearer(merchant.token!), ...headers } };
    const response = await fetch(`${gateway.url}${pool.path}/keys`, init);
    return { status: response.status, body: await response.json() };
  };
  return { pool, send: post('keys'), preview: post('keys/preview'), exported, fetchKeys };
}

function form(...parts: [string, string | Blob][]) {
  const data = new FormData();
  for (const [name, value] of parts) data.append(name, value);
  return data;
}

it.each<[string, BodyInit, object?]>([
  ['text', LIST],
  ['no type', new TextEncoder().encode(LIST)],
  ["curl's default type", LIST, { 'content-type': 'application/x-www-form-urlencoded' }],
  ["JSON's type", LIST, { 'content-type': 'application/json' }],
  ['the file of a form', form(['file', new Blob([LIST])])],
])('takes a plain list sent as %s', async (_, body, headers) => {
  const { fetchKeys, exported } = await newPool();
  expect((await fetchKeys(body, headers)).body).toMatchObject({ added: 3, duplicates: 0 });
  expect(await exported()).toBe(LIST);
});

it('refuses a list that has lost its line breaks, and a form with more than the file', async () => {
  const { fetchKeys, exported } = await newPool();
  const asForm = { 'content-type': 'application/x-www-form-urlencoded' };
  const joined = await fetchKeys(numberedKeys(20).join(''), asForm);
  expect(joined.body.error.message).toContain('--data-binary');
  const extra = await fetchKeys(form(['file', new Blob([LIST])], ['column', '2']));
  expect(extra.body.error.message).toContain('Options go in the query');
  const cut = await fetchKeys(LIST, { 'content-type': 'multipart/form-data; boundary=x' });
  expect(outcome(cut)).toBe('400 invalid_request');
  expect(await exported()).toBe('');
});

it('previews a workbook until its options are clear, and only then imports it', async () => {
  const { pool, send, preview, exported } = await newPool();
  const file = fixture('xlsxwriter.xlsx');
  expect((await preview(file)).body).toMatchObject({
    format: 'xlsx',
    sheets: ['Notes', '五月'],
    problem: { reason: 'sheet_unclear' },
  });
  const { body: sheet } = await preview(file, 'sheet=五月');
  expect(sheet.problem).toMatchObject({ reason: 'column_unclear', line: 3 });
  expect(sheet.rows[1]).toEqual({ line: 3, cells: ['No.', 'Token', 'Price'] });
  expect((await send(file, 'sheet=2&column=2')).body.error).toMatchObject({
    code: 'invalid_key_file',
    message: expect.stringMatching(/^Line 3: "Token" could be a heading or a key. Add header=3/),
  });

  const keys = ['00123456789012345678901', '000042', '0123-4567', 'AB-4', 'user----pa,ss'];
  const result = { added: 5, duplicates: 1, duplicate_samples: ['000042'], header_line: 3 };
  expect((await preview(file, 'sheet=2&column=Token')).body).toMatchObject({
    ...result,
    columns: [{ name: 'No.' }, { number: 2, name: 'Token' }, { name: 'Price' }],
    key_columns: [2],
    first_keys: [...keys, '000042'],
  });
  expect((await pool.read()).available).toBe(0);
  expect((await send(file, 'sheet=2&column=2&header=3')).body).toMatchObject(result);
  expect(await exported()).toBe(`${keys.join('\n')}\n`);
  expect((await send(file, 'sheet=2&column=Token')).body).toMatchObject({
    added: 0,
    duplicates: 6,
  });
});

it('adds nothing from a sheet with a damaged key, and names the row, the value and the fix', async () => {
  const { send, exported } = await newPool();
  const file = fixture('openpyxl.xlsx');
  for (const [sheet, message] of Object.entries({
    Rounded: /^Line 3: "1234567890123457000" is a number .* Format the column as Text/,
    Date: /^Line 3: .* the date "2026-01-02". Format the column as Text/,
    Formula: /^Line 3: A formula has no result/,
  }))
    expect((await send(file, `sheet=${sheet}`)).body.error.message).toMatch(message);
  expect((await send(file, 'sheet=Good')).body.added).toBe(3);
  expect(await exported()).toBe('000123\nAB12-CD34\n123456789012345\n');
});

it('answers a large file that is refused at its start or its end, and adds none of it', async () => {
  const { pool, send, preview } = await newPool();
  const keys = numberedKeys(20_000, 'K'.repeat(100)).join('\n');
  expect((await preview(`Token\n${keys}`)).body.problem.reason).toBe('header_unclear');
  expect((await send(`${keys}\n1.23E+15`)).body.error.details).toEqual({
    reason: 'scientific',
    line: 20_001,
    value: '1.23E+15',
  });
  expect((await pool.read()).available).toBe(0);
  expect((await send(keys)).body.added).toBe(20_000);
});

it("imports a pool's export unchanged", async () => {
  const [first, second] = [await newPool(), await newPool()];
  const awkward = 'key\n"a"\nb,c\n=1+1\n007\n2026-01-02\n卡 密\n';
  await first.send(awkward, 'separator=none&header=false&verbatim=true');
  await second.send(await first.exported('?format=csv'));
  expect(await second.exported()).toBe(awkward);
});

it('previews and imports through the SDK', async () => {
  const { pool, exported } = await newPool();
  const { keyPools } = new ItPay({ url: gateway.url, apiKey: merchant.token });
  const file = Buffer.from('Token\na,1\nb,2\n');
  expect((await keyPools.previewKeys(pool.id, file)).problem?.reason).toBe('column_unclear');
  const options = { header: true, separator: 'none' } as const;
  expect(await keyPools.importKeys(pool.id, file, options)).toMatchObject({ added: 2 });
  expect(await exported()).toBe('a,1\nb,2\n');
});

it('refuses a PDF and an unknown option, also in a preview', async () => {
  const { preview } = await newPool();
  expect(outcome(await preview('%PDF-1.7'))).toBe('400 invalid_key_file');
  for (const query of ['header=maybe', 'encoding=klingon', 'colum=1'])
    expect(outcome(await preview(LIST, query))).toBe('400 invalid_request');
});
