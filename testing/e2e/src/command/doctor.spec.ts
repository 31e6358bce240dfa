import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { request as forward } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { freePort, startTcpRelay } from '#testing/local-servers';
import { certificateFor } from '../harness/certificate.js';
import { runDoctor } from '../harness/doctor.js';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { useGateway } from '../harness/index.js';
import { OIDC_CLIENT_SECRET, useOidcProvider } from '../harness/oidc-provider.js';
import { runItpay } from '../harness/process.js';
import { serve } from '../harness/server.js';
import { canMountSmallDisk, mountSmallDisk } from '../harness/small-disk.js';
import { SMTP_PASSWORD, useSmtpServer } from '../harness/smtp-server.js';

const scratch = mkdtempSync(join(tmpdir(), 'itpay-doctor-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));
const newFolder = () => mkdtempSync(join(scratch, 'folder-'));
const unborn = { ITPAY_DATA_DIR: join(scratch, 'unborn') };

const installation = new EmbeddedInstallation();
const gateway = useGateway({ ITPAY_TRUSTED_PROXIES: '127.0.0.2' }, installation);
const smtp = await useSmtpServer();
const provider = await useOidcProvider();
const oidc = { ...provider.env, ITPAY_OUTBOUND_ALLOW: '127.0.0.1' };
const running = () => ({
  ITPAY_DATA_DIR: installation.dataDir,
  ITPAY_PORT: new URL(gateway.url).port,
});

/** A TLS proxy before the gateway, and the settings that name and trust it. */
async function proxy({ from = '127.0.0.1', forwards = true, days = 90 } = {}) {
  const certificate = await certificateFor('127.0.0.1', new Date(Date.now() + days * DAY_MS));
  const url = await serve((request, response) => {
    const headers = { ...request.headers, ...(forwards && { 'x-forwarded-for': '127.0.0.9' }) };
    const options = { headers, localAddress: from, agent: false };
    forward(gateway.url + request.url, options, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers));
    }).end();
  }, certificate);
  const ca = join(newFolder(), 'ca.pem');
  writeFileSync(ca, certificate.cert);
  return { ITPAY_PUBLIC_URL: url, NODE_EXTRA_CA_CERTS: ca };
}

describe('before the first start', () => {
  it('passes, prints a report for people, and creates nothing', async () => {
    const parent = newFolder();
    const env = {
      ITPAY_DATA_DIR: join(parent, 'a/b'),
      ITPAY_PORT: String(await freePort()),
      ITPAY_LOGLEVEL: 'debug',
    };
    const { status, stdout } = await runItpay(['doctor'], env);
    expect(stdout).toMatch(
      /^WARNING +settings +ITPAY_LOGLEVEL is no setting.*\n +-> Did you mean ITPAY_LOG_LEVEL\?$/m,
    );
    expect(stdout).toMatch(/^ok +master-key +The first start generates/m);
    expect(stdout).toMatch(/^ok +port .* is free/m);
    expect(status).toBe(0);
    expect(readdirSync(parent)).toEqual([]);
    expect((await runItpay(['doctor', '--strict'], env)).status).toBe(1);
    expect((await runItpay(['doctor', '--timeout', 'soon'], env)).status).toBe(2);
  });

  it('names every bad, misspelt and risky setting, goes on, and prints no secret', async () => {
    const secret = 'correct-horse-battery';
    const report = await runDoctor({
      ...unborn,
      ITPAY_ADMIN_TOKEN: secret,
      ITPAY_FEE_PERCENT: secret,
      ITPAY_MASTER_KEY: 'not-a-master-key',
      ITPAY_SMTP_URL: 'smtp://user:pass/word-9@127.0.0.1',
      ITPAY_SMPT_URL: 'smtp://user:another-password@127.0.0.1',
      ITPAY_NAMESPACE: 'shop',
      ITPAY_API_KEY: 'for the other commands',
      ITPAY_TRUSTED_PROXIES: '0.0.0.0/0',
      ITPAY_CHANNEL_URLS: 'paypal=http://127.0.0.1',
      ITPAY_PUBLIC_URL: 'http://pay.example',
    });
    for (const line of [
      /^failed \| ITPAY_FEE_PERCENT .*expected a percentage/m,
      /^failed \| ITPAY_MASTER_KEY /m,
      /^failed \| ITPAY_SMTP_URL .*Percent-encode/m,
      /^failed \| ITPAY_CHANNEL_URLS .*paypal/m,
      /^warning \| ITPAY_SMPT_URL .*Did you mean ITPAY_SMTP_URL/m,
      /^warning \| ITPAY_NAMESPACE .*no effect in the embedded shape/m,
      /^warning \| ITPAY_ADMIN_TOKEN .*fewer than 32/m,
      /^warning \| ITPAY_TRUSTED_PROXIES .*Every address/m,
    ]) {
      expect(report.of('settings')).toMatch(line);
    }
    expect(report.of('mail')).toMatch(/^skipped .*until ITPAY_SMTP_URL is corrected/);
    expect(report.of('data-folder')).toContain('holds no data');
    expect(report.output).not.toMatch(
      /correct-horse|not-a-master|word-9|another-password|ITPAY_API_KEY/,
    );
  });

  it('refuses a file as the folder, plain HTTP, and mail that has no server', async () => {
    const file = join(newFolder(), 'file');
    writeFileSync(file, '');
    const report = await runDoctor({
      ITPAY_DATA_DIR: join(file, 'data'),
      ITPAY_PUBLIC_URL: 'http://pay.example',
      ITPAY_MAIL_ENABLED: 'true',
    });
    expect(report.of('data-folder')).toMatch(/^failed \| ITPAY_DATA_DIR .*is a file/);
    expect(report.of('public-url')).toMatch(
      /^failed .*is not HTTPS.*\nskipped .*ITPAY_OUTBOUND_PUBLIC is false/,
    );
    expect(report.of('mail')).toMatch(/^failed .*webhook-dispatcher does not start/);
  });

  it('only warns that the public URL does not answer yet', async () => {
    const port = String(await freePort());
    const report = await runDoctor({
      ...unborn,
      ITPAY_PORT: port,
      ITPAY_PUBLIC_URL: `http://127.0.0.1:${port}`,
    });
    expect(report.of('public-url')).toMatch(
      /^warning .*refused the connection. The gateway is not running/,
    );
    expect(report.passed).toBe(true);
  });

  it.runIf(canMountSmallDisk())(
    'finds a full disk, and a folder that it may not write',
    async () => {
      const [small, locked] = [newFolder(), newFolder()];
      using disk = await mountSmallDisk(small, 8);
      const full = await runDoctor({ ITPAY_DATA_DIR: small }, { wrapper: disk.enter });
      expect(full.of('data-folder')).toMatch(/^failed .*has only 8 MiB free/);
      chmodSync(locked, 0o500);
      // In a user namespace of its own, root too is bound by the mode.
      const denied = await runDoctor(
        { ITPAY_DATA_DIR: locked },
        { wrapper: ['unshare', '--user'] },
      );
      expect(denied.of('data-folder')).toMatch(/^failed .*is not writable .*EACCES.*chown/);
    },
  );
});

describe('beside a running gateway', () => {
  it('passes with mail and single sign-on, sends the test mail, and appends nothing', async () => {
    const stored = async () =>
      (await installation.events()).filter(({ type }) => type !== 'CheckpointSigned');
    const before = await stored();
    const env = { ...running(), ...smtp.env, ...oidc, ITPAY_PUBLIC_URL: gateway.url };
    const report = await runDoctor(env, { args: ['--send-mail-to', 'sre@platform.example'] });
    expect(report.failed).toEqual([]);
    expect(report.of('master-key')).toMatch(/^ok \| The stored data opens/);
    expect(report.of('port')).toContain('served by this installation');
    expect(report.of('public-url')).toContain('reaches this installation');
    expect(report.of('oidc')).toMatch(/^ok .*\nok \| It accepts the client's credentials.$/);
    expect(report.of('clock')).toMatch(/^ok /);
    expect(smtp.mailTo('sre@platform.example')).toMatchObject([{ secure: true }]);
    expect(await stored()).toEqual(before);
    const key = readFileSync(join(installation.dataDir, 'master.key'), 'utf8').trim();
    for (const secret of [key, SMTP_PASSWORD, OIDC_CLIENT_SECRET])
      expect(report.output).not.toContain(secret);
  });

  it('reports itself to nobody who lacks the master key', async () => {
    const { status, headers } = await fetch(`${gateway.url}/healthz`, {
      headers: { 'ItPay-Self-Report': 'v1.0.0' },
    });
    expect([status, headers.get('itpay-self-report')]).toEqual([200, null]);
  });

  it('finds wrong keys and passwords, all in one run', async () => {
    const report = await runDoctor({
      ...running(),
      ...smtp.env,
      ...oidc,
      ITPAY_MASTER_KEY: randomBytes(32).toString('hex'),
      ITPAY_PUBLIC_URL: gateway.url,
      ITPAY_SMTP_URL: `smtp://user:mistyped@127.0.0.1:${smtp.port}`,
      ITPAY_OIDC_CLIENT_SECRET: 'mistyped',
    });
    expect(report.of('master-key')).toMatch(
      /^failed \| ITPAY_MASTER_KEY .*was sealed with master key/,
    );
    expect(report.of('public-url')).toMatch(/^failed .*another master key/);
    expect(report.of('port')).toMatch(/^failed \| ITPAY_PORT .*is in use/);
    expect(report.of('mail')).toMatch(/^failed \| ITPAY_SMTP_URL .*did not accept .* login/);
    expect(report.of('oidc')).toMatch(/^failed \| ITPAY_OIDC_CLIENT_SECRET .*refuses/m);
  });

  it('finds certificates that nobody trusts, and reaches a private provider that webhooks may not', async () => {
    const env = { ...running(), ...smtp.env, ...provider.env, ...(await proxy()) };
    const report = await runDoctor({ ...env, NODE_EXTRA_CA_CERTS: undefined });
    expect(report.of('public-url')).toMatch(
      /^failed .*certificate is not trusted.*NODE_EXTRA_CA_CERTS/,
    );
    expect(report.of('mail')).toMatch(/^failed .*No secure connection.*NODE_EXTRA_CA_CERTS/);
    expect(report.of('oidc')).toMatch(/^ok .*publishes its configuration/);
  });

  it('tells a trusted proxy from one that is not, and from one that hides the buyer', async () => {
    const through = async (options, more = {}) =>
      runDoctor({ ...running(), ...(await proxy(options)), ...more });
    const trusted = await through({ from: '127.0.0.2' }, oidc);
    expect(trusted.of('public-url')).toMatch(
      /^ok \| The certificate[^]*^ok \| The gateway trusts the proxy at 127.0.0.2/m,
    );
    expect(trusted.of('oidc')).toMatch(/^warning .*Register https:.*\/v1\/oidc\/callback/m);
    const untrusted = (await through({ days: 3 })).of('public-url');
    expect(untrusted).toMatch(/^warning .*certificate is valid until.*Renew/);
    expect(untrusted).toMatch(/^warning \| ITPAY_TRUSTED_PROXIES .*Add 127.0.0.1/m);
    expect((await through({ forwards: false })).of('public-url')).toContain(
      'sends no X-Forwarded-For',
    );
  });

  it('finds a redirect, a wrong issuer, a refused mail and a clock that is off', async () => {
    smtp.refuse('nobody@platform.example', 550);
    const url = await serve(
      (_, response) => void response.writeHead(302, { location: '/login?state=hidden' }).end(),
    );
    const report = await runDoctor(
      {
        ...running(),
        ...smtp.env,
        ...oidc,
        ITPAY_PUBLIC_URL: url,
        ITPAY_OIDC_ISSUER: `${provider.issuer}/realms/none`,
      },
      { args: ['--send-mail-to', 'nobody@platform.example'], clockShiftMs: 600_000 },
    );
    expect(report.of('public-url')).toContain(`redirects to ${url}/login.`);
    expect(report.of('oidc')).toMatch(/^failed \| ITPAY_OIDC_ISSUER .*404/);
    expect(report.of('mail')).toMatch(/^ok .*\nfailed .*refused the address \(SMTP 550\)/);
    expect(report.of('clock')).toMatch(
      /^failed \| The running gateway is \d+ s behind this machine/,
    );
  });

  it('gives up on servers that hang, and still reports the rest', async () => {
    const relay = await startTcpRelay(smtp.port);
    relay.stall();
    const address = `127.0.0.1:${relay.port}`;
    const report = await runDoctor(
      {
        ...unborn,
        ...smtp.env,
        ITPAY_SMTP_URL: `smtp://${address}`,
        ITPAY_PUBLIC_URL: `https://${address}`,
      },
      { args: ['--timeout', '2'] },
    ).finally(() => relay.close());
    for (const check of ['mail', 'public-url'])
      expect(report.of(check)).toMatch(/^failed .*did not finish within 2 s/);
    expect(report.of('data-folder')).toContain('holds no data');
  });
});

it('finds what is missing from the folder of a stopped gateway', async () => {
  await gateway.stop();
  const changed = (change: (folder: string) => void, clockShiftMs = 0) => {
    const folder = newFolder();
    cpSync(installation.dataDir, folder, { recursive: true });
    change(folder);
    return runDoctor({ ITPAY_DATA_DIR: folder }, { clockShiftMs });
  };
  const keyless = await changed((folder) => rmSync(join(folder, 'master.key')), -DAY_MS);
  expect(keyless.of('master-key')).toMatch(/^failed .*needs its master key.*Restore/);
  expect(keyless.of('clock')).toMatch(/^warning .*before the gateway's last run/);
  const logless = await changed((folder) => rmSync(join(folder, 'events.db')));
  expect(logless.of('data-folder')).toMatch(/^failed .*events.db is missing/m);
  expect(logless.of('master-key')).toMatch(/^skipped /);
  const careless = await changed((folder) => {
    chmodSync(join(folder, 'master.key'), 0o644);
    writeFileSync(join(folder, 'views.db'), 'A start replaces this file.'.repeat(200));
  });
  expect(careless.of('master-key')).toMatch(/^warning .*chmod 600/m);
  expect(careless.failed).toEqual([]);
});
