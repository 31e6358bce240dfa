import {
  closeSync,
  cpSync,
  existsSync,
  mkdirSync,
  openSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { EmbeddedInstallation, filesBelow } from '../harness/embedded-installation.js';
import {
  Api,
  closeServers,
  download,
  Itpay,
  outcome,
  runItpay,
  TestGateway,
} from '../harness/index.js';
import { scenario } from '../harness/scenario.js';

const PAGE_BYTES = 4096;
const original = new TestGateway(new EmbeddedInstallation());
const folderOf = ({ installation }: TestGateway) => (installation as EmbeddedInstallation).dataDir;
afterAll(async () => {
  await original.remove();
  await closeServers();
});

const traded = scenario(async () => {
  await original.start();
  const merchant = await original.merchant();
  const open = await merchant.readyDelivery();
  await Promise.all(Array.from({ length: 20 }, () => merchant.paidPayment()));
  await original.stop();
  return { token: merchant.token, link: open.access.url as string };
});

/** A stopped gateway on a copy of that trade. */
async function copy() {
  const { token, link } = await traded();
  const gateway = new TestGateway(new EmbeddedInstallation());
  onTestFinished(() => gateway.remove());
  cpSync(folderOf(original), folderOf(gateway), { recursive: true });
  const env = { ITPAY_DATA_DIR: folderOf(gateway), ITPAY_PORT: '0' };
  const path = (name: string) => join(folderOf(gateway), name);
  return { gateway, env, path, link, merchant: new Api(gateway, token) };
}

async function refusalOf(env: Record<string, string>) {
  const itpay = new Itpay(['serve'], env);
  const isServing = await itpay.listening().then(
    () => true,
    () => false,
  );
  expect([isServing, await itpay.stop()]).toEqual([false, 1]);
  return itpay.stderr;
}

function run(file: string, sql: string) {
  using database = new DatabaseSync(file);
  return database.prepare(sql).all() as any[];
}

describe('a start is refused', () => {
  it('without events.db, and leaves none behind', async () => {
    const { env, path } = await copy();
    rmSync(path('events.db'));
    expect(await refusalOf(env)).toMatch(/events.db is missing.*views.db.*itpay restore/);
    expect(existsSync(path('events.db'))).toBe(false);
  });

  it.each([
    ['bytes', (file: string) => writeFileSync(file, '')],
    ['events', (file: string) => run(file, 'DELETE FROM events')],
  ])('when events.db has no %s', async (_, empty) => {
    const { env, path } = await copy();
    empty(path('events.db'));
    expect(await refusalOf(env)).toContain('events.db is empty');
  });

  it('without the goods folder, until the operator gives it up', async () => {
    const { gateway, env, path, merchant } = await copy();
    rmSync(path('blobs'), { recursive: true });
    expect(await refusalOf(env)).toContain(`create ${path('blobs/goods')}`);
    mkdirSync(path('blobs/goods'), { recursive: true });
    await gateway.start();
    await merchant.ok('GET', '/v1/services');
  });
});

it('says that events.db has gone back, and lists nothing that it lacks', async () => {
  const { gateway, path, merchant } = await copy();
  const [{ sequence }] = run(
    path('events.db'),
    "SELECT sequence FROM events WHERE type = 'PaymentCreated' ORDER BY sequence",
  );
  run(path('events.db'), `DELETE FROM events WHERE sequence > ${sequence}`);
  await gateway.start();
  expect(gateway.log()).toContain('event log has gone back');
  await expect
    .poll(async () => (await merchant.call('GET', '/v1/payment-intents')).body.data)
    .toHaveLength(1);
});

it('starts when only the files of the goods are gone, so that they can be uploaded again', async () => {
  const { gateway, path, merchant } = await copy();
  for (const { key } of await filesBelow(path('blobs'))) rmSync(path(`blobs/${key}`));
  await gateway.start();
  await merchant.ok('GET', '/v1/services');
});

describe('views.db with damaged pages is rebuilt', () => {
  function damage(file: string, pages: number[]) {
    const descriptor = openSync(file, 'r+');
    const noise = Buffer.alloc(PAGE_BYTES, 0xa5);
    for (const page of pages) writeSync(descriptor, noise, 0, PAGE_BYTES, (page - 1) * PAGE_BYTES);
    closeSync(descriptor);
  }
  const pagesOf = (file: string, table: string) =>
    run(file, `SELECT pageno FROM dbstat WHERE name = '${table}'`).map(({ pageno }) => pageno);

  async function expectEveryPayment(merchant: Api) {
    await expect
      .poll(async () => (await merchant.call('GET', '/v1/payment-intents?limit=50')).body.data)
      .toHaveLength(21);
  }

  it('by a gateway that starts on it', async () => {
    const { gateway, path, merchant, link } = await copy();
    const pages = statSync(path('views.db')).size / PAGE_BYTES;
    damage(
      path('views.db'),
      Array.from({ length: pages - 4 }, (_, at) => at + 2),
    );
    await gateway.start();
    await expectEveryPayment(merchant);
    expect(outcome(await download(gateway.relocate(link)))).toBe('200');
  });

  it('by the list that meets them, after which sales go on', async () => {
    const { gateway, path, merchant } = await copy();
    damage(path('views.db'), pagesOf(path('views.db'), 'index_entries'));
    await gateway.start();
    await expectEveryPayment(merchant);
    await (await gateway.merchant()).readyDelivery();
    expect(gateway.log().match(/read models damaged/g)).toHaveLength(1);
  });

  it('by `itpay projections rebuild`, also where no projection lies', async () => {
    const { env, path } = await copy();
    const file = path('views.db');
    damage(file, [...pagesOf(file, 'rate_hits'), ...pagesOf(file, 'documents').slice(-2)]);
    expect(await runItpay(['projections', 'rebuild'], env)).toMatchObject({ status: 0 });
    expect(run(file, 'PRAGMA integrity_check')).toEqual([{ integrity_check: 'ok' }]);
    expect(run(file, "SELECT key FROM documents WHERE projection = 'payments.v3'")).toHaveLength(
      21,
    );
  });
});

it('signs what a crash left uncovered as soon as it has started again', async () => {
  const { gateway } = await copy();
  const env = { ITPAY_CHECKPOINT_SECONDS: '86400' };
  await gateway.start({ env });
  await gateway.merchant();
  await gateway.stop('SIGKILL');
  const written = (await gateway.installation.events()).filter(
    ({ type }) => type !== 'CheckpointSigned',
  );
  await gateway.start({ env });
  await expect
    .poll(
      async () => (await gateway.anonymous.ok('GET', '/.well-known/itpay-checkpoint.json')).events,
    )
    .toBeGreaterThanOrEqual(written.length);
});
