import { expect, it } from 'vitest';
import { bearer, type TestMerchant } from '../../harness/index.js';
import { routesOf } from '../../harness/routes.js';
import { scenario } from '../../harness/scenario.js';
import { ruleOf } from './access-rules.js';
import type { Sample } from './schemathesis.js';
import { type Credential, sendSample } from './send.js';
import { gateway, fixture } from './fixture.js';

const ID = /\b([a-z]+_[0-9A-Z]{26,28}|[0-9a-f]{8}-[0-9a-f-]{27}|[0-9a-f]{64})\b/g;
/** The merchant's one large sale and its payout, by which a report without ids is known. */
const FIGURES = /\b(20000|19400)\b/g;

const idsIn = (text: string) => text.match(ID) ?? [];
const namesAnObject = ({ path, body }: Sample) => idsIn(JSON.stringify([path, body])).length > 0;

function withUnknownIds(sample: Sample): Sample {
  return JSON.parse(JSON.stringify(sample).replace(ID, (id) => `${id.slice(0, -6)}000000`));
}

const neighbour = scenario(() => gateway.merchant());

/** Those who have every permission, but not in the merchant and mode of that key. */
async function outsidersTo(key: string, path: string): Promise<Record<string, Credential>> {
  const { seeded } = await fixture();
  const owners: TestMerchant[] = [seeded.merchant, seeded.live.merchant, seeded.leaving.merchant];
  const owner = owners.find(({ token }) => token === key)!;
  const [mode, otherMode] = key.startsWith('sk_test_') ? ['test', 'live'] : ['live', 'test'];
  const another = await neighbour();
  const others = {
    "another merchant's key": bearer(another.account[mode].api_key),
    "another merchant's session": await seeded.sessionOf(another, mode),
  };
  // Both modes have the same members.
  if (path.startsWith('/v1/members')) return others;
  return {
    ...others,
    "the owner's key of the other mode": bearer(owner.account[otherMode].api_key),
    "the owner's session in the other mode": await seeded.sessionOf(owner, otherMode),
  };
}

async function merchantsRoutes() {
  const { plan } = await fixture();
  return (await routesOf(gateway))
    .map((route) => ({
      route,
      access: ruleOf(route.method, route.path).access,
      samples: plan.samples[route.operation.operationId] ?? [{}],
    }))
    .filter(({ access }) => access !== 'public' && access !== 'admin');
}

export function testIsolation() {
  it("answers about another's object as about one that does not exist, and changes nothing", async () => {
    const { plan, seeded } = await fixture();
    const otherPayer = bearer((await seeded.merchant.createPayment()).client_secret);
    const requestIds = new Set<string | null>();
    const untried: string[] = [];
    for (const { route, access, samples } of await merchantsRoutes()) {
      const sample = samples.find(namesAnObject);
      if (!sample) {
        if (route.path.includes('{')) untried.push(route.path);
        continue;
      }
      const outsiders = await outsidersTo(sample.token ?? plan.key, route.path);
      if (access === 'payer') outsiders["another payment's client secret"] = otherPayer;
      if (access === 'optional') outsiders.nobody = {};
      for (const [outsider, credential] of Object.entries(outsiders)) {
        const [theirs, unknown] = await Promise.all([
          sendSample(route, sample, credential),
          sendSample(route, withUnknownIds(sample), credential),
        ]);
        const label = `${route.method} ${route.path} by ${outsider}`;
        expect
          .soft(theirs.outcome, label)
          .toMatch(/^(404 \w*not_found|400 invalid_payment_intent|403 \w+_mode_only)$/);
        const wording = ({ text }: { text: string }) => text.replace(ID, 'id');
        expect.soft(wording(theirs), label).toBe(wording(unknown));
        requestIds.add(theirs.requestId);
      }
    }
    expect(untried).toEqual([
      '/v1/sandbox/channels/{channel}/outage',
      '/v1/reconciliation/statements/{month}',
    ]);
    const events = await gateway.installation.events();
    expect(events.filter(({ metadata }) => requestIds.has(metadata.correlationId))).toEqual([]);
  });

  it("shows nothing of another's in a list or a report", async () => {
    const { plan, seeded } = await fixture();
    const withMarks: string[] = [];
    for (const { route, samples } of await merchantsRoutes()) {
      if (route.method !== 'GET' || route.path.includes('{')) continue;
      const sample = samples[0]!;
      const key = sample.token ?? plan.key;
      const { text } = await sendSample(route, sample, bearer(key));
      // A merchant's id is the same in both modes.
      const shared = [seeded.merchant.account.id, seeded.live.merchant.account.id];
      const marks = [...idsIn(text), ...(text.match(FIGURES) ?? [])].filter(
        (mark) => !shared.includes(mark),
      );
      if (marks.length > 0) withMarks.push(route.path);
      for (const [outsider, credential] of Object.entries(await outsidersTo(key, route.path))) {
        const theirs = await sendSample(route, sample, credential);
        const leaked = marks.filter((mark) => new RegExp(`\\b${mark}\\b`).test(theirs.text));
        const isBarred = route.path.startsWith('/v1/sandbox/') && outsider.endsWith('other mode');
        expect
          .soft([theirs.status, leaked], `${route.path} by ${outsider}`)
          .toEqual([isBarred ? 403 : 200, []]);
      }
    }
    expect(withMarks.length).toBeGreaterThanOrEqual(15);
  });
}
