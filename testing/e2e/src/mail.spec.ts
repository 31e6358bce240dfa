import { randomUUID } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { HOUR_MS } from '#libs/kernel';
import { certificateFor } from './harness/certificate.js';
import { Api, outcome, TestMerchant, useGateway } from './harness/index.js';
import { liveSeller, useSimulators } from './harness/live-channels.js';
import {
  linkIn,
  MAIL_FROM,
  SMTP_PASSWORD,
  SMTP_USER,
  useSmtpServer,
} from './harness/smtp-server.js';

const BUYERS = 'buyers.example';
/** More than the gateway sends at once. */
const A_CROWD = 18;

const { simulators, env } = await useSimulators();
const smtp = await useSmtpServer();
const gateway = useGateway({
  ...env,
  ...smtp.env,
  ITPAY_WEBHOOK_RETRY_SECONDS: [0.1, 0.1, ...Array(48).fill(1)].join(),
});

const newAddress = () => `${randomUUID()}@${BUYERS}`;
const newSeller = () => liveSeller(gateway, 'promptpay', simulators.promptpay);

/** A live sale to a buyer who gives an address. */
async function sell({ email = newAddress(), locale, ...fields }: any = {}, to?: any) {
  const seller = to ?? (await newSeller());
  const payment = await seller.paid({ payer: { email, locale }, ...fields });
  const merchant: TestMerchant = seller.merchant;
  return { merchant, payment, email, logged: (like: object) => logged(merchant, payment.id, like) };
}

/** The latest mail in full, of that payment or of any, once it is like that. */
async function logged(merchant: Api, paymentId: string | undefined, like: object) {
  const query = paymentId ? `?payment_intent_id=${paymentId}` : '';
  let row: any;
  const latest = async () => ([row] = (await merchant.ok('GET', `/v1/mail${query}`)).data)[0];
  await expect.poll(latest).toMatchObject(like);
  return merchant.ok('GET', `/v1/mail/${row.id}`);
}

function findPurchases({ serviceId }: TestMerchant, email: string) {
  return gateway.anonymous.ok('POST', '/v1/purchases/find', { service_id: serviceId, email });
}

describe('a live sale', () => {
  it('sends its receipt over STARTTLS, after a login, in the name of the seller', async () => {
    const seller = await newSeller();
    await seller.merchant.setSupport({ email: 'help@shop.example' });
    const { merchant, payment, email, logged } = await sell({ description: 'Fern guide' }, seller);
    const mail = await smtp.waitFor(email);
    expect(mail).toMatchObject({
      secure: true,
      user: SMTP_USER,
      recipients: [email],
      from: { value: [{ name: 'Live shop', address: MAIL_FROM }] },
      replyTo: { value: [{ address: 'help@shop.example' }] },
      subject: 'Your receipt from Live shop',
    });
    expect(linkIn(mail)).toBe(payment.checkout_url);
    const findUrl = `${gateway.url}/purchases/find/${merchant.serviceId}`;
    for (const fact of ['Fern guide', '6.99 THB', payment.checkout_url, findUrl]) {
      expect(mail.text).toContain(fact);
      expect(mail.html).toContain(fact);
    }

    const log = await logged({ status: 'sent' });
    expect(log).toMatchObject({
      kind: 'receipt',
      to: email,
      text: mail.text,
      attempt_log: [{ status: 'sent', smtp_code: 250 }],
    });
    expect(mail.messageId).toBe(`<${log.id}@gateway.example>`);
    const webhooks = await merchant.ok('GET', '/v1/webhooks/logs');
    expect(JSON.stringify(webhooks)).not.toContain('mail');
  });

  it('tells of a refund, and the log finds each mail by its filters', async () => {
    const seller = await liveSeller(gateway, 'wechat', simulators.wechat);
    const [{ merchant, payment, email, logged }, other] = [
      await sell({}, seller),
      await sell({}, seller),
    ];
    await other.logged({ status: 'sent' });
    await logged({ status: 'sent' });
    await merchant.ok('POST', '/v1/refunds', { payment_intent_id: payment.id });
    expect((await smtp.waitFor(email, /refund/)).text).toContain('6.99 CNY');
    await logged({ kind: 'refund', status: 'sent' });
    const kinds = async (query: string) =>
      (await merchant.ok('GET', `/v1/mail?${query}`)).data.map(({ kind }: any) => kind);
    expect(await kinds('')).toEqual(['refund', 'receipt', 'receipt']);
    expect(await kinds(`status=sent&payment_intent_id=${payment.id}`)).toEqual([
      'refund',
      'receipt',
    ]);
    expect(await kinds('status=failed')).toEqual([]);
  });

  it.each([
    ['zh-CN', '来自 Live shop 的收据'],
    ['th', 'ใบเสร็จของคุณจาก Live shop'],
    ['de-DE', 'Your receipt from Live shop'],
  ])('writes to a buyer whose locale is %s', async (locale, subject) => {
    const { email } = await sell({ locale });
    expect((await smtp.waitFor(email)).subject).toBe(subject);
  });

  it("lets nobody's text become a header, a recipient or markup", async () => {
    const name = 'A", <b@evil.example> =?utf-8?B?DQpCY2M6IGMu?= <i>';
    const admin = { ok: (method, path) => gateway.admin.ok(method, path, { name }) } as Api;
    const renamed = {
      admin,
      get url() {
        return gateway.url;
      },
    };
    const seller = await liveSeller(renamed, 'promptpay', simulators.promptpay);
    const description = 'Guide\r\nBcc: d@evil.example\r\n.\r\n<img src=x>';
    const { email } = await sell({ description }, seller);
    const mail = await smtp.waitFor(email);
    expect(mail.recipients).toEqual([email]);
    expect(mail.headers.has('bcc')).toBe(false);
    const shown = name.replace('=?', '= ?');
    expect(mail.from!.value).toEqual([{ name: shown, address: MAIL_FROM }]);
    expect(mail.subject).toBe(`Your receipt from ${shown}`);
    expect(mail.text).toContain('Item: Guide Bcc: d@evil.example . <img src=x>\n');
    expect(mail.html).not.toMatch(/<img|<i>/);
  });
});

describe('a server that', () => {
  it('says "not now" is tried again', async () => {
    const email = newAddress();
    smtp.refuse(email, 450, 2);
    const { logged } = await sell({ email });
    const { attempt_log } = await logged({ status: 'sent', attempts: 3 });
    expect(attempt_log.map(({ smtp_code }: any) => smtp_code)).toEqual([450, 450, 250]);
    expect(smtp.mailTo(email)).toHaveLength(1);
  });

  it('refuses the address for good is not, until the merchant resends', async () => {
    const email = newAddress();
    smtp.refuse(email, 550, 1);
    const { merchant, logged } = await sell({ email });
    const failed = await logged({ status: 'failed', attempts: 1, can_resend: true });
    expect(failed.last_error).toBe('The mail server refused the address (SMTP 550).');
    expect(failed.attempt_log[0].smtp_response).toContain(email);
    await merchant.ok('POST', `/v1/mail/${failed.id}/resend`, {});
    expect((await logged({ status: 'sent' })).resends).toMatchObject([{ status: 'sent' }]);
    expect(smtp.offered.filter((address) => address === email)).toHaveLength(2);
  });

  it('refuses the login is tried until it takes it', async () => {
    smtp.password = 'another';
    onTestFinished(() => void (smtp.password = SMTP_PASSWORD));
    const { logged } = await sell();
    await logged({ status: 'retrying', last_error: expect.stringContaining('login') });
    smtp.password = SMTP_PASSWORD;
    await logged({ status: 'sent' });
  });

  it.each([
    [
      'offers no STARTTLS',
      async () => ({ disabledCommands: ['STARTTLS'], allowInsecureAuth: true }),
    ],
    ['has a certificate from nobody known', () => certificateFor('127.0.0.1')],
  ])('%s gets no password and no mail, until that is mended', async (_, options) => {
    await smtp.listen(await options());
    onTestFinished(() => smtp.listen());
    const logins = smtp.logins.length;
    const { email, logged } = await sell();
    await logged({
      status: 'retrying',
      last_error: expect.stringContaining('No secure connection'),
    });
    expect(smtp.logins).toHaveLength(logins);
    expect(smtp.offered).not.toContain(email);
    await smtp.listen();
    await logged({ status: 'sent' });
  });

  it('hangs delays no webhook and no sandbox mail', async () => {
    const release = smtp.stall();
    onTestFinished(() => release());
    const seller = await newSeller();
    const sales = await Promise.all(Array.from({ length: A_CROWD }, () => sell({}, seller)));
    const waiting = () => sales.filter(({ email }) => smtp.offered.includes(email));
    await expect.poll(() => waiting().length).toBeGreaterThanOrEqual(16);

    const last = await sell({}, seller);
    await seller.merchant.receiver.waitFor('payment_intent.succeeded', last.payment.id);
    const tester = await gateway.merchant();
    const { id } = await tester.paidPayment({ payer: { email: newAddress() } });
    await logged(tester, id, { status: 'skipped' });
    await last.logged({ status: 'pending' });
    release();
    for (const { logged } of [...sales, last]) await logged({ status: 'sent' });
  });
});

describe('the log', () => {
  it('resends a mail five times at most, each with an id of its own', async () => {
    const { merchant, email, logged } = await sell();
    const { id } = await logged({ status: 'sent' });
    const resend = (key: string) =>
      merchant.call('POST', `/v1/mail/${id}/resend`, {}, { 'idempotency-key': key });
    for (const key of ['a', 'a', 'b', 'c', 'd', 'e']) {
      expect(outcome(await resend(key))).toBe('201');
      await logged({ resending: false });
    }
    expect(outcome(await resend('f'))).toBe('409 limit_reached');
    expect(smtp.mailTo(email)).toHaveLength(6);
    expect(new Set(smtp.mailTo(email).map(({ messageId }) => messageId)).size).toBe(6);
  });

  it("shows a mail's text only to a key that may see the client secret", async () => {
    const { merchant, email, payment, logged } = await sell();
    const { id } = await logged({ status: 'sent' });
    const readWith = async (...permissions: string[]) => {
      const { api_key } = await merchant.ok('POST', '/v1/api-keys', { permissions });
      return new Api(gateway, api_key).ok('GET', `/v1/mail/${id}`);
    };
    const narrow = await readWith('payment_intents:write', 'deliveries:read');
    expect(narrow.to).toBe(email);
    expect(JSON.stringify(narrow)).not.toContain(payment.client_secret);
    const wide = await readWith('payment_intents:read', 'deliveries:write');
    expect(wide.html).toContain(payment.client_secret);
  });

  it("shows nobody the link to all of a live buyer's purchases, and does not resend it", async () => {
    const { merchant, email } = await sell();
    await smtp.waitFor(email);
    await findPurchases(merchant, email);
    const token = new URL(linkIn(await smtp.waitFor(email, /purchases/))).hash.slice(1);
    const log = await logged(merchant, undefined, { kind: 'purchases', status: 'sent' });
    expect(JSON.stringify(log)).not.toContain(token);
    expect(outcome(await merchant.call('POST', `/v1/mail/${log.id}/resend`, {}))).toBe(
      '409 invalid_state',
    );
  });

  it("cancels an erased buyer's mail, and forgets what was in it", async () => {
    const email = newAddress();
    smtp.refuse(email, 450);
    const { merchant, logged } = await sell({ email });
    await logged({ status: 'retrying' });
    await merchant.ok('POST', '/v1/buyers/erase', { email });
    const log = await logged({ status: 'cancelled', reason: 'buyer_erased', can_resend: false });
    expect(log).toMatchObject({ to: null, subject: null });
    expect(JSON.stringify(log)).not.toMatch(/buyers\.example|_secret_/);
    expect(outcome(await merchant.call('POST', `/v1/mail/${log.id}/resend`, {}))).toBe(
      '409 invalid_state',
    );
  });

  it('holds sandbox mail, which is never sent', async () => {
    const merchant = await gateway.merchant();
    const addresses = [newAddress(), newAddress()];
    let payment: any;
    for (const email of addresses) {
      payment = await merchant.paidPayment({ payer: { email } });
      await logged(merchant, payment.id, { status: 'skipped', reason: 'sandbox' });
    }
    const { data } = await merchant.ok('GET', '/v1/sandbox/mail');
    expect(data.map(({ to }: any) => to)).toEqual(addresses.toReversed());
    expect(data[0].html).toContain(linkIn(data[0]));
    expect(linkIn(data[0])).toContain(payment.client_secret);

    await merchant.ok('POST', `/v1/mail/${data[0].id}/resend`, {});
    const { resends } = await logged(merchant, payment.id, { resending: false });
    expect(resends).toMatchObject([{ status: 'skipped' }]);
    expect(smtp.offered.filter((address) => addresses.includes(address))).toEqual([]);
    const live = new Api(gateway, merchant.account.live.api_key);
    expect(outcome(await live.call('GET', '/v1/sandbox/mail'))).toBe('403 test_mode_only');
  });
});

describe('after a restart', () => {
  it('with no server, a sale works and its mail is skipped', async () => {
    await gateway.stop();
    await gateway.start({ env: { ITPAY_SMTP_URL: '' } });
    const { merchant, email, logged } = await sell();
    const { id } = await logged({ status: 'skipped', reason: 'no_smtp_server', to: email });
    expect(await merchant.ok('GET', '/v1/mail/settings')).toEqual({ enabled: false, from: null });
    expect(outcome(await merchant.call('POST', `/v1/mail/${id}/resend`, {}))).toBe(
      '409 invalid_state',
    );
  });

  it('mail that waited out an outage is sent over smtps, unless its link has expired', async () => {
    const overSmtps = { env: { ITPAY_SMTP_URL: smtp.url('smtps') } };
    await smtp.stop();
    await gateway.stop();
    await gateway.start(overSmtps);
    const { merchant, email, ...sale } = await sell();
    await sale.logged({
      status: 'retrying',
      last_error: expect.stringContaining('not be reached'),
    });
    await findPurchases(merchant, email);
    await logged(merchant, undefined, { kind: 'purchases', status: 'retrying' });
    await gateway.stop();
    await smtp.listen({ secure: true });
    await gateway.start({ ...overSmtps, clockShiftMs: 25 * HOUR_MS });
    await sale.logged({ status: 'sent' });
    await logged(merchant, undefined, { status: 'cancelled', reason: 'link_expired' });
    expect(smtp.mailTo(email)).toMatchObject([{ secure: true }]);
  });
});

it('has left no address and no password in the logs or the events', async () => {
  expect(gateway.log()).toContain('mail refused');
  const stored = JSON.stringify(await gateway.installation.events());
  expect(stored).toContain('MailRequested');
  for (const secret of [BUYERS, SMTP_PASSWORD, encodeURIComponent(SMTP_PASSWORD)]) {
    expect(gateway.log()).not.toContain(secret);
    expect(stored).not.toContain(secret);
  }
});
