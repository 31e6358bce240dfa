import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import { cny, couponSeller } from '../harness/coupon-seller.js';
import { button, goTo, inspect, see, submit, useDashboard } from '../harness/dashboard.js';
import { useGateway } from '../harness/index.js';

describe.runIf(hasTools("the dashboard's coupons", BROWSER_TOOLS))(
  "the dashboard's coupons",
  () => {
    const gateway = useGateway();
    const { signedIn } = useDashboard(gateway);

    it('makes a link for free copies, shows who took one, takes it back and ends the coupon', async () => {
      const { merchant, page } = await signedIn();
      await couponSeller(gateway, merchant);
      await goTo(page, 'Coupons');
      await see(page, 'No coupons yet');
      await button(page, 'Create coupon').click();
      await page.getByLabel('Code').fill('书评&1');
      await page.getByLabel('Percentage', { exact: true }).fill('120');
      await page.getByLabel('Most uses').fill('2');
      await submit(page, 'Create coupon');
      await see(page, 'Give a number from 0.01 to 100');
      await inspect(page, 'coupon-form');
      await page.getByLabel('Percentage', { exact: true }).fill('100%');
      await submit(page, 'Create coupon');
      await see(page, '0 of 2');

      const buyer = await page.context().newPage();
      await buyer.goto((await page.getByText('?coupon=').textContent())!);
      await see(buyer, 'Coupon applied');
      await button(buyer, 'Get it').click();
      await see(buyer, 'It is yours');
      await buyer.close();

      await see(page, '1 of 2');
      await see(page, 'Free copy');
      await inspect(page, 'coupon');
      await page.getByRole('link', { name: /^pi_/ }).click();
      await button(page, 'Take back').click();
      await submit(page, 'Take back');
      await see(page, 'Taken back');
      await inspect(page, 'free-copy');

      await page.getByRole('link', { name: '书评&1' }).click();
      await button(page, 'End coupon').click();
      await submit(page, 'End coupon');
      await expect.poll(() => button(page, 'Change limits').count()).toBe(0);
      expect((await merchant.ok('GET', '/v1/coupons')).data).toMatchObject([
        { status: 'ended', times_redeemed: 1 },
      ]);
    });

    it("changes a coupon's limits and shows its payment's quantity and discount, in both languages", async () => {
      const { merchant, page } = await signedIn();
      const { serviceId } = await couponSeller(gateway, merchant);
      await goTo(page, 'Coupons');
      await button(page, 'Create coupon').click();
      await page.getByLabel('Code').fill('five');
      await page.getByLabel('Takes off').selectOption('An amount');
      await page.getByLabel('Amount', { exact: true }).fill('5');
      await page.getByLabel('Most uses').fill('2');
      await page.getByLabel('Expires').fill('2999-01-01T08:30');
      await page.getByLabel('Reports').check();
      await submit(page, 'Create coupon');
      await button(page, 'Change limits').click();
      await page.getByLabel('Most uses').clear();
      await submit(page, 'Save');
      await page.getByRole('dialog').waitFor({ state: 'detached' });
      const [coupon] = (await merchant.ok('GET', '/v1/coupons')).data;
      expect(coupon).toMatchObject({
        amount_off: cny(500),
        expires_at: '2999-01-01T08:30:00Z',
        service_ids: [serviceId],
      });
      expect(coupon).not.toHaveProperty('max_redemptions');

      const order = { service_id: serviceId, price_id: 'book', quantity: 3, coupon: 'five' };
      await merchant.ok('POST', '/v1/payment-intents', order);
      await page.getByRole('link', { name: /^pi_/ }).click();
      await see(page, 'The buyer has yet to choose a wallet');
      expect(await page.locator('.facts').first().innerText()).toMatch(
        /Quantity\s+3\s+Subtotal\s+\S*30\.15\s+Discount\s+\S*5\.00, with the coupon FIVE\s+Channel\s+Not chosen yet/,
      );
      expect(await button(page, 'Simulate payment').count()).toBe(0);

      await button(page, '简体中文').click();
      await see(page, '买家尚未选择钱包');
      await inspect(page, 'discounted-payment-zh');
      await goTo(page, '优惠券');
      await see(page, '累计减免');
      await inspect(page, 'coupons-zh');
      await button(page, '创建优惠券').click();
      await page.getByLabel('优惠码').fill('Five');
      await page.getByLabel('减免比例').fill('5');
      await submit(page, '创建优惠券');
      await see(page, '已有相同优惠码的优惠券');
      await inspect(page, 'coupon-form-zh');
    });
  },
);
