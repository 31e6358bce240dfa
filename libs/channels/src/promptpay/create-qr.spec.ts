import { parse, withCrcTag } from 'promptparse';
import { expect, it } from 'vitest';
import { ChannelRefusal, OutcomeUnknown } from '../channel-errors.js';
import { connectToScb } from './promptpay.fixtures.js';

it('gets a single-use code that expires with the order', async () => {
  const { scb, channel, credentials, order } = await connectToScb();
  const created = order();
  const { id, expiresAt } = created;
  const { qrCode } = await channel.create(created);

  const qr = parse(qrCode, true)!;
  expect(qr.getTagValue('30', '00')).toBe('A000000677010112');
  expect(qr.getTagValue('30', '01')).toBe(credentials.biller_id);
  expect(qr.getTagValue('30', '02')).toBe(id.slice(0, 20));
  expect(qr.getTagValue('30', '03')).toBe(id.slice(20));
  expect(qr.getTagValue('62', '07')).toBe(credentials.ref3_prefix + id.slice(20));
  expect(['01', '53', '54'].map((tag) => qr.getTagValue(tag))).toEqual(['12', '764', '6.99']);
  expect(scb.termsOf(id)).toMatchObject({ numberOfTimes: 1, expiresAt, satang: 699 });
});

it.each([1, 110, 1999, 10_000, 9_999_999_999_999])('asks for exactly %i satang', async (value) => {
  const { scb, opened } = await connectToScb();
  const { id } = await opened({ amount: { value, currency: 'THB' } });
  expect(scb.termsOf(id).satang).toBe(value);
});

it.each([
  [699, 'USD', 'only THB, not USD'],
  [0, 'THB', 'at least 0.01 baht'],
])('refuses %i %s without asking the bank', async (value, currency, cause) => {
  const { scb, opened, credentials } = await connectToScb();
  await expect(opened({ amount: { value, currency } })).rejects.toThrow(cause);
  expect(scb.tokensIssuedTo(credentials)).toBe(0);
});

const resealed = (from: string | RegExp, to: string) => (qr: string) =>
  withCrcTag(qr.slice(0, -8).replace(from, to), '63');

it.each([
  ['wrong checksum', (qr: string) => qr.replace('54046.99', '54046.98')],
  ['wrong biller', resealed(/(?<=01120115)\d/, '9')],
  ['wrong reference 1', resealed(/(?<=01120115\d{15}0220)./, 'U')],
  ['wrong reference 2', resealed(/.(?=5303764)/, 'U')],
  ['wrong reference 3', resealed(/.$/, 'U')],
  ['wrong amount', resealed('54046.99', '540469.9')],
  ['wrong amount', resealed('54046.99', '')],
  ['wrong currency', resealed('5303764', '5303840')],
  ['not a PromptPay bill payment', resealed('A000000677010112', 'A000000677010111')],
  ['not in EMVCo format', resealed(/^000201/, '000202')],
  ['second payee', resealed('5802TH', '5802TH29200016A000000677010111')],
  ['field 54 twice', resealed('5802TH', '5802TH54040.01')],
])('withholds a code from the bank: %s', async (cause, spoil) => {
  const { altered, order } = await connectToScb();
  const channel = altered('qrcode', ({ json }) => {
    json.data.data.qrRawData = spoil(json.data.data.qrRawData);
  });
  const creating = channel.create(order());
  await expect(creating).rejects.toThrow(OutcomeUnknown);
  await expect(creating).rejects.toThrow(cause);
});

it('sees a refusal inside a successful reply', async () => {
  const { altered, order } = await connectToScb();
  const channel = altered('qrcode', ({ json }) => {
    json.data = { success: false, code: '31', message: 'Biller is suspended.' };
  });
  await expect(channel.create(order())).rejects.toEqual(
    new ChannelRefusal('31', 'SCB made no QR code: Biller is suspended (code 31).'),
  );
});

it("is refused another account's biller", async () => {
  const { scb, connect, order } = await connectToScb();
  const { biller_id } = await scb.openAccount();
  await expect(connect({ biller_id }).create(order())).rejects.toMatchObject({
    name: 'ChannelRefusal',
    code: '8102',
  });
});

it('can create again after a lost reply, and finds the payment', async () => {
  const { scb, connect, context, channel, order } = await connectToScb();
  const lost = order();
  const giveUp = new AbortController();
  const impatient = connect(
    {},
    { request: (call) => context.request({ ...call, signal: giveUp.signal }) },
  );
  scb.failNext('create', 'lostReply', 1);
  const creating = impatient.create(lost).catch((error) => error);
  await expect.poll(() => scb.callsAbout(lost.id), { timeout: 20_000 }).toEqual(['create']);
  scb.pay(lost.id);
  giveUp.abort();
  expect(await creating).toBeInstanceOf(Error);

  await channel.create(lost);
  expect(await channel.query(lost)).toMatchObject({ payments: [{ amount: lost.amount }] });
});

it('gets a code with no limits from an account that has only version 1', async () => {
  const { scb, channel, connect, order } = await connectToScb({ mode: 'qr_v1' });
  const created = order();
  expect(parse((await channel.create(created)).qrCode, true)!.getTagValue('54')).toBe('6.99');
  expect(scb.termsOf(created.id)).toMatchObject({ numberOfTimes: undefined, expiresAt: undefined });
  await expect(connect({ qr_api: undefined }).create(order())).rejects.toThrow(
    'set credentials.qr_api to v1',
  );
});

it('reads a code that version 2 gives without its wrapper', async () => {
  const { altered, order } = await connectToScb();
  const channel = altered('qrcode', ({ json }) => void (json.data = json.data.data));
  expect((await channel.create(order())).qrCode).toMatch(/^000201/);
});
