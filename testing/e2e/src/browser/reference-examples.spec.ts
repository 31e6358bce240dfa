import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { hasTools } from '#testing/local-servers';
import { fixture, gateway } from '../command/every-route/fixture.js';
import type { Sample } from '../command/every-route/schemathesis.js';
import { sendSample } from '../command/every-route/send.js';
import { BROWSER_TOOLS, useBrowser } from '../harness/browser.js';
import { ADMIN_TOKEN, bearer } from '../harness/index.js';
import { type Route, routesOf } from '../harness/routes.js';
import { scenario } from '../harness/scenario.js';

const SLOW = { timeout: 180_000 };
/** The fields in which a reader has to name something of their own. */
const READERS_OWN = /_id$|^(token|login|(current_)?password|secret|credentials|checksum|key)$/;
/** The examples that are valid, but do not fit the objects here. */
const REFUSED: Record<string, string> = {
  fetchBill: 'channel_not_configured',
  recordRemittance: 'the merchant owes 0.00',
  // A code is good for one member and one minute.
  completeSignIn: 'The session has ended',
  disableTotp: 'wrong_code',
  enableTotp: 'wrong_code',
  replaceRecoveryCodes: 'wrong_code',
  openPurchases: 'not that of a mailed link',
};

/** The gateway with an object for each route, and allowed to call the test's servers again. */
const ready = scenario(async () => {
  const made = await fixture();
  await gateway.stop();
  await gateway.start({ clockShiftMs: 3 * DAY_MS });
  return made;
});

function inlined(schema: object, schemas: any): any {
  return JSON.parse(JSON.stringify(schema), (_, value) => {
    if (value?.$ref) return inlined(schemas[value.$ref.split('/').at(-1)], schemas);
    return value?.allOf ? Object.assign({}, ...value.allOf, value, { allOf: undefined }) : value;
  });
}

/** The body that the page shows, made by its own code. A form is filled field by field. */
function shownBody(page: Page, schemas: any, { requestBody }: any): Promise<any> | undefined {
  const [type = '', media] = Object.entries<any>(requestBody?.content ?? {})[0] ?? [];
  if (!/json|form/.test(type)) return undefined;
  const schema = inlined(media.schema, schemas);
  return page.evaluate(
    ([schema, isForm]) => {
      const sample = (of: object, type: string | false) =>
        (globalThis as any).ui.fn.getSampleSchema(of, type, { includeWriteOnly: true });
      if (!isForm) return JSON.parse(sample(schema, 'application/json'));
      const fields = Object.entries<object>(schema.properties);
      return Object.fromEntries(fields.map(([name, field]) => [name, sample(field, false)]));
    },
    [schema, type.includes('form')],
  );
}

function shownQuery({ parameters = [] }: any): Record<string, string> {
  return Object.fromEntries(
    parameters
      .filter((parameter: any) => parameter.in === 'query')
      .map(({ name, schema }: any) => [name, schema.example ?? schema.default])
      .filter(([, value]: any) => value !== undefined),
  );
}

function withOwn(shown: any, own: any): any {
  if (shown?.constructor !== Object) return shown;
  return Object.fromEntries(
    Object.entries(shown).map(([name, value]) => [
      name,
      READERS_OWN.test(name) ? (own?.[name] ?? value) : withOwn(value, own?.[name]),
    ]),
  );
}

describe.runIf(hasTools('the reference page', BROWSER_TOOLS))('the reference page', () => {
  const openPage = useBrowser();

  async function openReference() {
    const page = await openPage();
    await page.goto(`${gateway.url}/docs`);
    await page.locator('.opblock').first().waitFor();
    return page;
  }

  it('has only examples that the gateway accepts', SLOW, async () => {
    const { plan, seeded } = await ready();
    const page = await openReference();
    const { components }: any = await (await fetch(`${gateway.url}/openapi.json`)).json();
    const onLoopback = (body: unknown) =>
      body &&
      JSON.parse(
        JSON.stringify(body).replaceAll('https://shop.example', seeded.merchant.receiver.url),
      );
    const send = (route: Route, sample: Sample) => {
      const token = sample.token ?? (route.credential === 'admin' ? ADMIN_TOKEN : plan.key);
      return sendSample(route, sample, { ...(token && bearer(token)), ...sample.headers });
    };

    const tried: string[] = [];
    for (const route of await routesOf(gateway)) {
      const id = route.operation.operationId;
      // A notice is written by a channel, in a format of its own.
      if (id === 'takeNotice') continue;
      const body = await shownBody(page, components.schemas, route.operation);
      const query = shownQuery(route.operation);
      // An upload has no example.
      if (!body && (route.operation.requestBody || Object.keys(query).length === 0)) continue;
      expect.soft(JSON.stringify(body ?? {}), `${id} needs an example`).not.toContain('"string"');
      const [own = {}] = plan.samples[id] ?? [];
      const { status, text } = await send(route, {
        ...own,
        query: { ...own.query, ...query },
        body: withOwn(onLoopback(body), own.body),
      });
      const isAccepted = status < 300 || (id in REFUSED && text.includes(REFUSED[id]!));
      expect.soft(isAccepted, `${id} ${JSON.stringify(body)} got ${text}`).toBe(true);
      tried.push(id);
    }
    expect(tried).toEqual(
      expect.arrayContaining(['registerService', 'reportDelivery', 'exportReport']),
    );
  });

  it("sends a JSON example and a form's with Try it out", SLOW, async () => {
    await ready();
    const merchant = await gateway.merchant();
    const page = await openReference();
    await page.evaluate(`ui.preauthorizeApiKey('merchant', '${merchant.token}')`);
    async function tryOut(id: string, fill: (operation: any) => Promise<void>) {
      const operation = page.locator(`.opblock[id$="-${id}"]`);
      // The page draws only the operations that are near the screen.
      await page.waitForFunction(`{
        const drawn = [...document.querySelectorAll('.opblock')];
        const sought = drawn.find(({ id }) => id.endsWith('-${id}'));
        (sought ?? drawn.at(-1)).scrollIntoView();
        Boolean(sought);
      }`);
      await operation.locator('.opblock-summary-control').click();
      await operation.getByRole('button', { name: 'Try it out' }).click();
      await fill(operation);
      const [response] = await Promise.all([
        page.waitForResponse((reply) => reply.request().method() === 'POST'),
        operation.getByRole('button', { name: 'Execute' }).click(),
      ]);
      expect(response.ok(), await response.text()).toBe(true);
    }

    await tryOut('registerService', async (operation) => {
      const body = operation.locator('textarea');
      await body.fill(
        (await body.inputValue()).replace('https://shop.example', merchant.receiver.url),
      );
    });
    const { id } = await merchant.paidPayment();
    await tryOut('reportDelivery', async (operation) => {
      await operation.getByPlaceholder('payment_id', { exact: true }).fill(id);
      // The page takes a field's new value after a pause.
      await page.waitForFunction(
        `JSON.stringify(ui.oas3Selectors.requestBodyValue('/api/delivery', 'post')).includes('${id}')`,
      );
    });
  });
});
