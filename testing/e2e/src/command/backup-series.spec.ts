import { randomBytes, randomUUID } from 'node:crypto';
import {
  existsSync,
  globSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { afterAll, expect, it } from 'vitest';
import { lockDataDir } from '#libs/adapters/embedded';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { runItpay, useGateway } from '../harness/index.js';

const installation = new EmbeddedInstallation();
const gateway = useGateway({}, installation);
const scratch = mkdtempSync(join(tmpdir(), 'itpay-backups-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const backUp = (series: string, keep: number, ITPAY_DATA_DIR = installation.dataDir) =>
  runItpay(['backup', series, '--keep', String(keep)], { ITPAY_DATA_DIR });
const datedIn = (series: string) =>
  readdirSync(series)
    .filter((name) => /^\d.*Z/.test(name))
    .sort();
const day = (date: string) => `${date}T03-17-00.000Z`;

function seriesWith(...folders: string[]) {
  const series = mkdtempSync(join(scratch, 'series-'));
  for (const folder of folders) mkdirSync(join(series, folder), { recursive: true });
  return series;
}

it('deletes the oldest backups and what an interrupted run left, and nothing else', async () => {
  const series = seriesWith(
    day('2020-01-01'),
    day('2020-01-02'),
    'by-hand',
    'partial-backup/blobs',
  );
  const { status, stdout } = await backUp(series, 2);
  const [older, latest] = datedIn(series);
  expect([status, older]).toEqual([0, day('2020-01-02')]);
  expect(stdout).toContain(`to ${join(series, latest!)}.`);
  expect(readdirSync(series).sort()).toEqual([older, latest, 'by-hand', 'lock.db']);
  expect(existsSync(join(series, latest!, 'backup.json'))).toBe(true);
});

it('keeps the new backup though an earlier one is dated in the future', async () => {
  const series = seriesWith(day('2999-01-01'));
  await backUp(series, 1);
  expect(datedIn(series).map((name) => existsSync(join(series, name, 'backup.json')))).toEqual([
    true,
  ]);
});

it('deletes nothing if it makes no backup', async () => {
  const old = [day('2020-01-01'), day('2020-01-02')];
  const series = seriesWith(...old);
  expect(await backUp(series, 1, join(scratch, 'nothing'))).toMatchObject({ status: 2 });
  expect((await backUp(series, 0)).stderr).toContain('a whole number from 1');
  expect((await backUp(installation.dataDir, 1)).stderr).toContain('Name a folder of backups');
  expect(datedIn(series)).toEqual(old);
});

it('leaves alone the backup that another run is writing', async () => {
  const series = seriesWith(day('2020-01-01'), 'partial-backup/blobs');
  using otherRun = new DisposableStack();
  otherRun.use(lockDataDir(series));
  expect(await backUp(series, 1)).toMatchObject({ status: 2 });
  expect(readdirSync(series).sort()).toEqual([day('2020-01-01'), 'lock.db', 'partial-backup']);
});

it('keeps the last backup without damage for as long as goods are damaged', async () => {
  const file = randomBytes(5000);
  await (await gateway.merchant()).readyDelivery(file);
  const [stored] = globSync(join(installation.dataDir, 'blobs/goods/**')).filter((path) =>
    statSync(path).isFile(),
  );
  await gateway.stop();
  const content = readFileSync(stored!);
  writeFileSync(stored!, 'damaged');
  const series = seriesWith(
    day('2020-01-01'),
    day('2020-01-02'),
    `${day('2020-01-03')}-damaged-goods`,
  );
  expect(await backUp(series, 1)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('damaged or missing'),
  });
  expect(datedIn(series)).toEqual([
    day('2020-01-02'),
    expect.stringMatching(/^(?!2020).*-damaged-goods$/),
  ]);

  writeFileSync(stored!, content);
  expect(await backUp(series, 1)).toMatchObject({ status: 0 });
  expect(datedIn(series)).toEqual([expect.stringMatching(/^(?!2020).*Z$/)]);
});

it("keeps the last backup with all buyers' keys, and the last with a whole log", async () => {
  const change = (file: string, sql: string) => {
    using database = new DatabaseSync(join(installation.dataDir, file));
    database.exec(sql);
  };
  await gateway.start();
  await (await gateway.merchant()).paidPayment({ payer: { email: 'noi@example.com' } });
  await gateway.stop();
  const series = seriesWith(day('2020-01-01'));

  change(
    'events.db',
    `INSERT INTO events (stream, revision, id, type, data, metadata)
      SELECT 'call-cut', 3, '${randomUUID()}', type, data, metadata FROM events LIMIT 1`,
  );
  expect(await backUp(series, 1)).toMatchObject({ status: 0 });
  const withKeys = datedIn(series);
  expect(withKeys).toEqual([day('2020-01-01'), expect.stringMatching(/Z-damaged-log$/)]);

  change('buyer-keys.db', 'DELETE FROM blobs');
  expect(await backUp(series, 1)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("buyer's key"),
  });
  expect(datedIn(series)).toEqual([...withKeys, expect.stringMatching(/Z-damaged-log-lost-keys$/)]);
});
