import { describe, expect, it } from 'vitest';
import { Api, useGateway } from './harness/index.js';

const gateway = useGateway();
const SUPPORT = '/v1/merchant/support';
const UNSET = { email: null, url: null, phone: null };

describe("a service's terms for after the sale", () => {
  const plan = { plan_id: 'pro', name: 'Pro', amount: 900, currency: 'CNY', interval: 'monthly' };

  it('has defaults, and keeps what is set through other edits', async () => {
    const merchant = await gateway.merchant();
    const save = (fields: object) =>
      merchant.ok('POST', '/v1/services', { id: merchant.serviceId, ...fields });
    expect(await save({})).toMatchObject({ collect_email: 'optional', reissues: 3 });

    const terms = {
      collect_email: 'required',
      reissues: 0,
      pricing: { subscription: [{ ...plan, trial_days: 14 }] },
    };
    await save(terms);
    await save({ description: 'Changed' });
    expect(await merchant.ok('GET', `/v1/services/${merchant.serviceId}`)).toMatchObject(terms);

    const { pricing } = await save({ pricing: { subscription: [plan] } });
    expect(pricing.subscription).toEqual([{ ...plan, features: [] }]);
  });

  it('refuses a value that is out of range', async () => {
    const merchant = await gateway.merchant();
    const trial = (trial_days: number) => ({
      pricing: { subscription: [{ ...plan, trial_days }] },
    });
    for (const [field, fields] of [
      ['collect_email', { collect_email: 'always' }],
      ['reissues', { reissues: -1 }],
      ['reissues', { reissues: 101 }],
      ['trial_days', trial(0)],
      ['trial_days', trial(366)],
    ] as const) {
      const reply = await merchant.call('POST', '/v1/services', {
        id: merchant.serviceId,
        ...fields,
      });
      expect([reply.status, reply.body.error.message]).toEqual([
        400,
        expect.stringContaining(field),
      ]);
    }
  });
});

describe('the support contact', () => {
  it("starts empty despite the merchant's own address, and is replaced whole", async () => {
    const account = await gateway.admin.ok('POST', '/v1/merchants', {
      name: 'Shop',
      email: 'owner@support-contact.example',
    });
    expect(account.support).toEqual(UNSET);
    const [live, test] = [account.live, account.test].map((mode) => new Api(gateway, mode.api_key));
    const contact = {
      email: 'help@shop.example',
      url: 'https://shop.example/help',
      phone: '+1 (202) 555-0100',
    };
    expect(await live.ok('PUT', SUPPORT, contact)).toEqual(contact);
    expect(await test.ok('GET', SUPPORT)).toEqual(contact);
    const { data } = await gateway.admin.ok('GET', '/v1/admin/merchants');
    expect(data.find(({ id }: any) => id === account.id).support).toEqual(contact);

    const phoneOnly = { ...UNSET, phone: '1333' };
    expect(await live.ok('PUT', SUPPORT, phoneOnly)).toEqual(phoneOnly);
    await live.ok('PUT', SUPPORT, {});
    expect(await live.ok('GET', SUPPORT)).toEqual(UNSET);
  });

  it('is left as it was by a test key, and by a part that is not what it says', async () => {
    const merchant = await gateway.merchant();
    const before = await merchant.setSupport({ email: 'help@shop.example' });
    expect((await merchant.call('PUT', SUPPORT, {})).body.error.code).toBe('live_mode_only');
    const live = new Api(gateway, merchant.account.live.api_key);
    for (const [field, value] of [
      ['email', 'shop.example'],
      ['email', 'help@shop.example\r\nBcc: other@shop.example'],
      ['email', '"help\r\nBcc: other"@shop.example'],
      ['url', 'javascript:alert(1)'],
      ['phone', 'call us'],
      ['phone', '1'.repeat(16)],
    ]) {
      const { status, body } = await live.call('PUT', SUPPORT, { [field]: value });
      expect([status, body.error?.details.field], value).toEqual([400, field]);
    }
    expect(await merchant.ok('GET', SUPPORT)).toEqual(before);
  });
});
