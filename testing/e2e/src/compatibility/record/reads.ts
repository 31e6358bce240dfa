import { ADMIN_TOKEN, bearer, type TestGateway } from '../../harness/index.js';
import { type Route, routesOf, withId } from '../../harness/routes.js';
import { ask, type Exchange, type Question } from '../answers.js';

/** These describe the process or the build rather than stored data, are recorded by `askLater`, or append an event. */
const NOT_STORED =
  /^\/(healthz|readyz|metrics|\.well-known\/itpay-checkpoint|v1\/(channel-types|mail\/settings|dashboard|access|events|key-pools\/.+\/export|(merchant|admin\/merchants\/.+)\/export|fx-rates$))/;

/** What moves with the clock, and wording that a release may improve. */
const IGNORED: Record<string, string[]> = {
  '/v1/payment-intents/{id}/checkout': ['current_time', 'seconds_left'],
  '/v1/deliveries/{id}/evidence': ['summary', 'timeline', 'jws'],
  '/v1/goods': ['checked_at'],
  '/v1/goods/{checksum}': ['checked_at'],
  '/v1/mail': ['subject'],
  '/v1/mail/{id}': ['subject', 'text', 'html'],
  '/v1/sandbox/mail': ['subject', 'text', 'html'],
  '/v1/reconciliation/revenue': ['end'],
};

/** Where a route's ids come from, unless it is the list that its path begins with. */
const LISTS: Record<string, [list: string, field: string]> = {
  '/v1/webhooks': ['/v1/webhooks/logs', 'event_id'],
  '/v1/goods': ['/v1/goods', 'checksum'],
  '/v1/reconciliation/statements': ['/v1/reconciliation/statements', 'month'],
  '/v1/shops': ['merchants', 'id'],
  '/v1/payment-links': ['/v1/services', 'id'],
  '/v1/purchases/seller': ['/v1/services', 'id'],
};

/** Follows the OpenAPI document, so a new route is recorded without being named here. */
export async function readEverything(gateway: TestGateway, account: any, days: string[]) {
  const routes = (await routesOf(gateway)).filter(
    ({ method, path }) => method === 'GET' && !NOT_STORED.test(path),
  );
  const reads: Exchange[] = [];
  async function read(question: Question) {
    const answer = await ask(gateway, question);
    if (answer.status >= 500 || answer.status === 429)
      throw new Error(`${question.path} answered ${answer.status}`);
    reads.push({ ...question, answer });
    return answer.body;
  }

  const isAdmin = ({ credential }: Route) => credential === 'admin';
  for (const route of routes.filter(isAdmin))
    await read({ path: withId(route.path, account.id), headers: bearer(ADMIN_TOKEN) });
  for (const { api_key } of [account.test, account.live]) {
    const headers = bearer(api_key);
    const lists = new Map<string, any[]>([['merchants', [account]]]);
    const own = routes.filter((route) => !isAdmin(route));
    for (const route of own.filter(({ path }) => !path.includes('{'))) {
      const path = route.path + queryFor(route, days);
      lists.set(route.path, (await read({ path, headers, ignore: IGNORED[route.path] })).data);
    }
    for (const route of own.filter(({ path }) => path.split('{').length === 2)) {
      const parent = route.path.split('/{')[0]!;
      const [list, field] = LISTS[parent] ?? [parent, 'id'];
      const rows = lists.get(list);
      if (!rows) throw new Error(`No list gives the ids for ${route.path}`);
      // One row of each kind is enough, and keeps the archive small.
      for (const [row] of Map.groupBy(rows, kindOf).values()) {
        const path = withId(route.path, row[field]) + queryFor(route, days);
        await read({ path, headers, ignore: IGNORED[route.path] });
      }
    }
    for (const { id } of lists.get('/v1/payment-intents')!) {
      const path = `/v1/payment-intents/${id}`;
      const { data } = (await ask(gateway, { path: `${path}/confirmations`, headers })).body;
      for (const file of data.flatMap(({ attachments }: any) => attachments)) {
        await read({ path: `${path}/confirmations`, headers });
        await read({ path: `${path}/attachments/${file.id}`, headers });
      }
    }
    await read({ path: `/v1/reconciliation?date=${days[0]}`, headers });
  }
  await read({ path: '/v1/fx-rates', headers: bearer(account.live.api_key) });
  return reads;
}

function kindOf({ type, status, channel }: any) {
  return [type, status, channel].join();
}

function queryFor({ operation }: Route, days: string[]) {
  const values: Record<string, string | undefined> = {
    limit: '100',
    start: days[0],
    end: days.at(-1),
  };
  const given = (operation.parameters ?? []).filter(
    ({ name, required, in: place }: any) => place === 'query' && (required || name === 'limit'),
  );
  return given
    .map(({ name }: any, index: number) => `${index === 0 ? '?' : '&'}${name}=${values[name]}`)
    .join('');
}
