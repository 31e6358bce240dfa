import { randomBytes } from 'node:crypto';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, useBrowser } from '../harness/browser.js';
import {
  button,
  comeBack,
  expectInEachLanguage,
  expectState,
  fileBlock,
  heading,
  paymentIdOf,
  poolOf,
  problem,
  putOnSale,
  qrCode,
  SMALL_PHONE,
} from '../harness/buyer.js';
import { newImage, png } from '../harness/images.js';
import { useGateway } from '../harness/index.js';
import { TestMerchant } from '../harness/merchant.js';

/** Scripts and styles, compressed. */
const MOST_PAGE_BYTES = 180_000;

const price = (id: string, amount: number, fields = {}) => ({
  id,
  label: id,
  amount,
  currency: 'CNY',
  ...fields,
});
const couponField = (page: Page) => page.getByLabel('Coupon (optional)');
const quantityField = (page: Page) => page.getByLabel('Quantity');
const factsIn = async (page: Page, selector: string) =>
  (await page.locator(`${selector} div`).allInnerTexts()).map((row) => row.replace(/\s+/g, ' '));

describe.runIf(hasTools('quantities and coupons', BROWSER_TOOLS))('quantities and coupons', () => {
  const gateway = useGateway({ ITPAY_PUBLIC_REQUESTS_PER_MINUTE: '10000' });
  const openPage = useBrowser();

  async function visit(url: string) {
    const page = await openPage(SMALL_PHONE);
    await page.goto(url);
    return page;
  }

  async function shop(coupons: object[] = [], terms: object = {}) {
    const merchant = await gateway.merchant();
    const pricing = { one_time: [price('basic', 1000), price('pro', 3000)] };
    const link = await putOnSale(merchant, { pricing, max_quantity: 10, ...terms });
    const made = [];
    for (const coupon of coupons) made.push(await merchant.ok('POST', '/v1/coupons', coupon));
    return { merchant, link, coupons: made };
  }

  async function otherBuyer(merchant: TestMerchant, order: object) {
    const path = `/v1/payment-links/${merchant.serviceId}/payments`;
    const payment = await gateway.anonymous.ok('POST', path, { price_id: 'basic', ...order });
    return merchant.ok('POST', `/v1/sandbox/payment-intents/${payment.id}/pay`);
  }

  const paymentsOf = async (merchant: TestMerchant) =>
    (await merchant.ok('GET', '/v1/payment-intents')).data;

  it('shows what each price includes, and sells several with a coupon', async () => {
    const merchant = await gateway.merchant();
    const [cover, logo] = [await newImage(merchant, png(600, 400)), await newImage(merchant)];
    await merchant.ok('PUT', '/v1/merchant/shop', { logo_id: logo.id });
    const empty = await merchant.ok('POST', '/v1/key-pools', { name: 'None' });
    const team = [
      await fileBlock(merchant, 'guide.pdf', randomBytes(100)),
      { ...(await poolOf(merchant, 'Steam', 40)).block, quantity: 2 },
      { type: 'license', name: 'Editor', max_activations: 3, valid_days: 365 },
    ];
    const link = await putOnSale(merchant, {
      cover_id: cover.id,
      max_quantity: 10,
      pricing: {
        one_time: [
          price('signed', 5000, { fulfillments: [{ type: 'keys', pool_id: empty.id }] }),
          price('team', 1000, { fulfillments: team }),
        ],
      },
    });
    await merchant.ok('POST', '/v1/coupons', { code: 'SPRING', percent_off: 20 });
    const page = await visit(link);
    expect(await page.getByRole('radio', { name: /signed.*Sold out/ }).isDisabled()).toBe(true);
    expect(await page.locator('.option:has(:checked) .feature').allInnerTexts()).toEqual([
      'guide.pdf',
      'Steam × 2',
      'Editor · 3 seats · valid for 365 days',
    ]);
    await expect
      .poll(() => page.evaluate('[...document.images].map((image) => image.naturalWidth)'))
      .toEqual([4, 600, 600]);
    const weight = await page.evaluate<number>(`performance.getEntriesByType('resource')
      .filter(({ name }) => /\\.(js|css)$/.test(name))
      .reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0)`);
    expect(weight).toBeGreaterThan(0);
    expect(weight).toBeLessThan(MOST_PAGE_BYTES);

    await button(page, 'One more').dblclick();
    await couponField(page).fill(' ｓpring ');
    await button(page, 'Apply').dblclick();
    await page.getByText('You save CN¥6.00').waitFor();
    const sums = ['Quantity 3 × CN¥10.00', 'Subtotal CN¥30.00', 'Coupon SPRING −CN¥6.00'];
    expect(await factsIn(page, '.totals')).toEqual([...sums, 'Total CN¥24.00']);
    await expectInEachLanguage(page, { en: 'Reports', zh: 'Reports', th: 'Reports' });
    await button(page, 'Pay CN¥24.00').click();
    await expectState(page, 'Scan with Alipay');
    expect(await factsIn(page, '.summary .facts')).toEqual(sums);
    await button(page, 'Simulate payment').click();
    await heading(page, 'Receipt').waitFor();
    expect(await factsIn(page, '.card .facts')).toEqual(
      expect.arrayContaining([...sums, 'Amount paid CN¥24.00']),
    );

    await page.goto(link);
    await page.getByRole('link', { name: /CN¥24.00.*Quantity 3 · Coupon SPRING/ }).waitFor();
    await page.getByRole('link', { name: 'More from Test shop' }).click();
    await page.waitForURL(/\/shop\//);
  });

  it('says at the field why a coupon is refused, and never pays past one', async () => {
    const { merchant, link } = await shop([
      { code: 'TEN', amount_off: { value: 100, currency: 'CNY' } },
      { code: 'GONE', percent_off: 50, max_redemptions: 1 },
      { code: 'BAHT', amount_off: { value: 100, currency: 'THB' } },
      { code: 'OLD', percent_off: 5, expires_at: new Date(Date.now() + 3000).toISOString() },
    ]);
    await otherBuyer(merchant, { coupon: 'GONE' });
    const old = { price_id: 'basic', coupon: 'OLD' };
    await expect
      .poll(() =>
        gateway.anonymous.call('POST', `/v1/payment-links/${merchant.serviceId}/quotes`, old),
      )
      .toMatchObject({ status: 400 });
    const page = await visit(`${link}?coupon=OLD`);
    await problem(page, 'This coupon has expired').waitFor();
    for (const [code, reason] of [
      ['<b>' + 'X'.repeat(300), 'This code is not known'],
      ['gone', 'has been used up'],
      ['BAHT', 'not for this purchase'],
      ['NOPE', 'This code is not known'],
    ] as const) {
      await couponField(page).fill(code);
      await couponField(page).press('Enter');
      await problem(page, reason).waitFor();
    }
    await button(page, 'Pay CN¥10.00').click();
    expect(await couponField(page).evaluate((field) => field.matches(':focus'))).toBe(true);
    await expectState(page, 'Reports', 'A refused coupon');

    // Typed, and not applied.
    await couponField(page).fill('ten');
    await button(page, 'Pay CN¥10.00').click();
    await button(page, 'Pay CN¥9.00').waitFor();
    expect(await paymentsOf(merchant)).toHaveLength(1);

    await page.route('**/quotes', (route) => route.abort());
    await quantityField(page).fill('２');
    await problem(page, 'No connection').waitFor();
    await page.unrouteAll();
    await button(page, 'Try again').click();
    await button(page, 'Pay CN¥19.00').waitFor();
    await button(page, 'Remove').click();
    await button(page, 'Pay CN¥20.00').click();
    await qrCode(page).waitFor();
    expect((await paymentsOf(merchant))[0].discount).toBeUndefined();
  });

  it('reads the price, quantity and coupon in a link, and forgives wrong ones', async () => {
    const { link } = await shop();
    const page = await visit(`${link}?price=pro&quantity=4`);
    await button(page, 'Pay CN¥120.00').waitFor();
    expect(await couponField(page).count()).toBe(0);
    await page.goto(`${link}?price=gold&quantity=999&coupon=SUMMER`);
    await page.getByText('The option that you came for is not on sale').waitFor();
    await problem(page, 'lowered to 10').waitFor();
    await problem(page, 'This code is not known').waitFor();
    await expectState(page, 'Reports', 'A wrong link');
    await page.goto(`${link}?quantity=-1.5`);
    await button(page, 'Pay CN¥10.00').waitFor();
  });

  it('gives a free copy with no wallet, and calls it neither paid nor a trial', async () => {
    const { merchant, link } = await shop([{ code: 'GIFT', percent_off: 100 }], {
      fulfillment: { type: 'license' },
    });
    const page = await visit(`${link}?coupon=gift`);
    await button(page, 'Get it').waitFor();
    expect(await page.getByRole('radio', { name: 'Alipay' }).count()).toBe(0);
    await expectState(page, 'Reports', 'A free copy');
    await button(page, 'Get it').dblclick();
    await heading(page, 'Your licence is ready').waitFor();
    expect(await page.getByText(/Delivery 1 of|Preparing/).count()).toBe(0);
    await expectInEachLanguage(page, {
      en: 'It is yours',
      zh: '领取成功',
      th: 'สินค้าเป็นของคุณแล้ว',
    });
    expect(await page.locator('main').innerText()).not.toMatch(/paid|trial|refund|none/i);
    expect(await paymentsOf(merchant)).toMatchObject([{ amount: { value: 0 } }]);
    const payment_intent_id = paymentIdOf(page);
    await page.goBack();
    await page.getByRole('link', { name: /Coupon GIFT.*Free/ }).click();

    await merchant.ok('POST', '/v1/refunds', { payment_intent_id });
    await comeBack(page);
    await heading(page, 'The seller has withdrawn this delivery').waitFor();
    await expectState(page, 'The seller has taken this free copy back');
    expect(await page.locator('main').innerText()).not.toMatch(/refund/i);
  });

  it('gives a free copy for a live seller who has connected no wallet', async () => {
    const { account, receiver } = await gateway.merchant();
    const merchant = await TestMerchant.open(gateway, account, 'live', receiver);
    const link = await putOnSale(merchant, { fulfillment: { type: 'license' } });
    await merchant.ok('POST', '/v1/coupons', { code: 'GIFT', percent_off: 100 });
    const page = await visit(`${link}?coupon=GIFT`);
    await button(page, 'Remove').click();
    await problem(page, 'wallets can take this total').waitFor();
    await couponField(page).fill('GIFT');
    await button(page, 'Apply').click();
    await button(page, 'Get it').click();
    await heading(page, 'Your licence is ready').waitFor();
  });

  it('says when a network has guessed too often, and still sells at the full price', async () => {
    const { merchant, link } = await shop([{ code: 'SALE', percent_off: 50 }]);
    const path = `/v1/payment-links/${merchant.serviceId}/quotes`;
    const guess = () => gateway.anonymous.call('POST', path, { price_id: 'basic', coupon: 'NO' });
    while ((await guess()).status === 400);
    const page = await visit(`${link}?coupon=SALE`);
    await problem(page, 'Too many coupons').waitFor();
    await button(page, 'Remove').click();
    await button(page, 'Pay CN¥10.00').click();
    await qrCode(page).waitFor();
  });

  it("says that a plan's coupon counts once, and not towards a trial", async () => {
    const plan = { plan_id: 'club', name: 'Club', amount: 1000, currency: 'CNY' };
    const { link } = await shop([{ code: 'HALF', percent_off: 50 }], {
      payment_methods: { subscription: true },
      pricing: { one_time: [], subscription: [{ ...plan, interval: 'monthly', trial_days: 7 }] },
    });
    const page = await visit(`${link}?coupon=HALF`);
    await page.getByText('A free trial does not use your coupon').waitFor();
    await button(page, 'Skip the trial and pay now').click();
    await page.getByText('Renewals cost CN¥10.00 per month').waitFor();
    expect(await quantityField(page).count()).toBe(0);
    await expectState(page, 'Reports', 'A plan with a coupon');
    await button(page, 'Pay CN¥5.00').click();
    await button(page, 'Simulate payment').click();
    await expectState(page, 'Your subscription');
  });

  it('starts no payment when the coupon runs out before the tap', async () => {
    const { merchant, link } = await shop([{ code: 'LAST', percent_off: 50, max_redemptions: 1 }]);
    const page = await visit(`${link}?coupon=LAST`);
    await button(page, 'Pay CN¥5.00').waitFor();
    await otherBuyer(merchant, { coupon: 'LAST' });
    await button(page, 'Pay CN¥5.00').click();
    await button(page, 'Pay CN¥10.00').waitFor();
    expect(await page.getByRole('alert').allInnerTexts()).toEqual([
      'This coupon has been used up.',
    ]);
    expect(await paymentsOf(merchant)).toHaveLength(1);
    await button(page, 'Remove').click();
    await button(page, 'Pay CN¥10.00').click();
    await qrCode(page).waitFor();
  });

  it('shows no code for more than the total that was shown', async () => {
    const { merchant, link, coupons } = await shop([{ code: 'SALE', percent_off: 50 }]);
    const page = await visit(`${link}?coupon=SALE`);
    await button(page, 'Pay CN¥5.00').waitFor();
    await merchant.ok('POST', `/v1/coupons/${coupons[0].id}/end`);
    await merchant.ok('POST', '/v1/coupons', { code: 'SALE', percent_off: 10 });
    await button(page, 'Pay CN¥5.00').click();
    await problem(page, 'The total has changed from CN¥5.00 to CN¥9.00').waitFor();
    await button(page, 'Pay CN¥9.00').click();
    await qrCode(page).waitFor();
    const pending = (await paymentsOf(merchant)).filter(({ status }) => status === 'pending');
    expect(pending).toMatchObject([{ id: paymentIdOf(page), amount: { value: 900 } }]);
  });

  it('starts no payment for other goods than were shown', async () => {
    const merchant = await gateway.merchant();
    const sell = (max_activations: number) =>
      putOnSale(merchant, {
        pricing: {
          one_time: [price('team', 1000, { fulfillments: [{ type: 'license', max_activations }] })],
        },
      });
    const page = await visit(await sell(5));
    await page.getByText('5 seats').waitFor();
    await sell(2);
    await button(page, 'Pay CN¥10.00').click();
    await problem(page, 'changed what this includes').waitFor();
    await page.getByText('2 seats').waitFor();
    expect(await paymentsOf(merchant)).toEqual([]);
    await button(page, 'Pay CN¥10.00').click();
    await qrCode(page).waitFor();
  });

  it('applies a coupon once the connection is back, and pays once after a lost reply', async () => {
    const { merchant, link } = await shop([{ code: 'SALE', percent_off: 50 }]);
    const page = await visit(link);
    await couponField(page).fill('SALE');
    await page.context().setOffline(true);
    await button(page, 'Apply').click();
    await button(page, 'Try again').waitFor();
    await page.context().setOffline(false);
    await page.route('**/payments', (route) => route.fetch().then(() => route.abort()), {
      times: 1,
    });
    await button(page, 'Pay CN¥5.00').click();
    await page.getByRole('alert').waitFor();
    await button(page, 'Pay CN¥5.00').click();
    await qrCode(page).waitFor();
    expect(await paymentsOf(merchant)).toHaveLength(1);
  });

  it('lowers the quantity when stock falls before the tap, and leads on when none is left', async () => {
    const merchant = await gateway.merchant();
    const { block } = await poolOf(merchant, 'Steam', 5);
    const one_time = [price('basic', 1000, { fulfillments: [block] }), price('pro', 3000)];
    const link = await putOnSale(merchant, { pricing: { one_time }, max_quantity: 10 });
    const sell = async (quantity: number) => {
      const { id } = await otherBuyer(merchant, { quantity });
      await expect
        .poll(() => merchant.ok('GET', `/v1/payment-intents/${id}/deliveries`))
        .toMatchObject({ data: [{ status: 'delivered' }] });
    };
    const page = await visit(`${link}?quantity=4`);
    await button(page, 'Pay CN¥40.00').waitFor();
    await sell(3);
    await button(page, 'Pay CN¥40.00').click();
    await problem(page, 'lowered to 2').waitFor();
    await button(page, 'Pay CN¥20.00').waitFor();
    await sell(2);
    await button(page, 'Pay CN¥20.00').click();
    await problem(page, 'This option is sold out').waitFor();
    await expectState(page, 'Reports', 'A sold-out option');
    expect(await paymentsOf(merchant)).toHaveLength(2);
    await page.getByRole('radio', { name: 'pro' }).check();
    await button(page, 'Pay CN¥60.00').click();
    await qrCode(page).waitFor();
  });

  it("keeps the quantity and a coupon's last use through another wallet and a new start", async () => {
    const { merchant, link } = await shop([{ code: 'LAST', percent_off: 50, max_redemptions: 1 }]);
    const page = await visit(`${link}?price=pro&quantity=3&coupon=LAST`);
    await button(page, 'Pay CN¥45.00').click();
    await page.getByRole('link', { name: 'Choose another way to pay' }).click();
    await page.getByRole('radio', { name: 'WeChat Pay' }).check();
    await button(page, 'Pay CN¥45.00').click();
    await heading(page, 'Scan with WeChat Pay').waitFor();
    await page.goBack();
    await button(page, 'Pay CN¥45.00').waitFor();

    await page.goto(`${link}?again`);
    await page.getByRole('link', { name: /Quantity 3 · Coupon LAST.*Unpaid/ }).click();
    await merchant.ok('POST', `/v1/payment-intents/${paymentIdOf(page)}/cancel`);
    await comeBack(page);
    await page.getByRole('link', { name: 'Start again' }).click();
    await button(page, 'Pay CN¥45.00').click();
    await heading(page, 'Scan with WeChat Pay').waitFor();
    expect((await paymentsOf(merchant)).filter(({ status }) => status === 'pending')).toMatchObject(
      [{ quantity: 3, discount: { code: 'LAST' } }],
    );
  });
});
