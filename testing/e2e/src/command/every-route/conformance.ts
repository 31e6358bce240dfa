import { beforeAll, expect, it } from 'vitest';
import { installSchemathesis } from '#testing/local-servers';
import { FUZZ_ROUNDS, FUZZ_SEED } from '#testing/test-kit';
import { serve } from '../../harness/index.js';
import { routesOf } from '../../harness/routes.js';
import { runSchemathesis } from './schemathesis.js';
import { gateway, fixture } from './fixture.js';

const EXAMPLES_IN_ROUND = 6;
const ROUND_TIMEOUT_MS = 300_000;
const INSTALL_TIMEOUT_MS = 600_000;

/** The operations that cannot succeed here. Any other that does not needs a sample in the plan. */
const OUT_OF_REACH = [
  // Only release 0.1.0 made withdrawals that can be cancelled.
  'cancelWithdrawal',
  // They need an address that the gateway may call.
  'createWebhookEndpoint',
  'fetchBill',
  // Only a source that the gateway may call keeps an edition running for long enough.
  'cancelEdition',
  // They need a code from the last few seconds, or a single sign-on.
  'enableTotp',
  'completeSignIn',
  // Nothing may be parked or quarantined.
  'retryParkedEvent',
  'retryQuarantinedStream',
  'dismissQuarantinedStream',
];

export function testConformance() {
  beforeAll(installSchemathesis, INSTALL_TIMEOUT_MS);

  it(
    `gets no 500 and no reply outside the document (TEST_SEED=${FUZZ_SEED})`,
    { timeout: ROUND_TIMEOUT_MS * FUZZ_ROUNDS },
    async ({ signal }) => {
      const { seeded, plan } = await fixture();
      const callsBefore = seeded.merchant.receiver.calls.length;
      const { passed, report, replies } = await runSchemathesis({
        url: gateway.url,
        plan,
        seed: FUZZ_SEED,
        // Going through each bound of each field takes minutes, and has little use for a seed.
        phases: FUZZ_ROUNDS > 1 ? ['examples', 'coverage', 'fuzzing'] : ['examples', 'fuzzing'],
        examples: EXAMPLES_IN_ROUND * FUZZ_ROUNDS,
        signal,
      });

      expect.soft(passed, report).toBe(true);
      const neverSucceeded = (await routesOf(gateway))
        .map(({ operation }) => operation.operationId)
        .filter((id) => !Object.keys(replies[id] ?? {}).some((status) => status.startsWith('2')));
      expect.soft(neverSucceeded.sort()).toEqual(OUT_OF_REACH.toSorted());
      // What a request leaves behind can still break a projection, a consumer or a job.
      await seeded.merchant.ok('GET', '/v1/deliveries');
      for (const list of ['parked-events', 'quarantine'])
        expect.soft((await gateway.admin.ok('GET', `/v1/admin/${list}`)).data).toEqual([]);
      expect.soft(await gateway.stop()).toEqual([0]);
      expect.soft(gateway.log().match(/^.*"level":"error".*$/gm)).toBeNull();
      expect(seeded.merchant.receiver.calls).toHaveLength(callsBefore);
    },
  );

  it('reports each kind of fault in a server that has them', async ({ signal }) => {
    const json = 'application/json';
    const faults: Record<string, [status: number, type: string, body: string, finding: string]> = {
      crash: [500, json, '{}', 'Server error'],
      status: [418, json, '{}', 'Undocumented status code'],
      type: [200, 'text/plain', 'Hello', 'Undocumented Content-Type'],
      body: [200, json, '{"error":1}', 'Response violates schema'],
      field: [200, json, '{"secret":1}', 'Response violates schema'],
      code: [400, json, '{"error":{"code":"other"}}', 'Undocumented error code other'],
    };
    const content = { [json]: { schema: { $ref: '#/components/schemas/Reply' } } };
    const responses = {
      200: { description: 'OK', content },
      400: { description: '`invalid_request`', content },
      default: { description: 'Any other error' },
    };
    const document = {
      openapi: '3.0.0',
      info: { title: 'Faulty', version: '1' },
      paths: Object.fromEntries(
        Object.keys(faults).map((name) => [`/${name}`, { get: { operationId: name, responses } }]),
      ),
      components: {
        schemas: { Reply: { type: 'object', properties: { error: { type: 'object' } } } },
      },
    };
    const url = await serve((request, response) => {
      const [status, type, body] = faults[request.url!.slice(1)] ?? [
        200,
        json,
        JSON.stringify(document),
      ];
      response.writeHead(status, { 'content-type': type }).end(body);
    });

    const plan = { key: '', adminToken: '', protectedIds: [], samples: {} };
    const { passed, report } = await runSchemathesis({
      url,
      plan,
      seed: 1,
      phases: ['fuzzing'],
      examples: 1,
      signal,
    });

    expect(passed).toBe(false);
    const sections = report.split(/^_+ GET \//m);
    for (const [name, [, , , finding]] of Object.entries(faults)) {
      expect(
        sections.find((text) => text.startsWith(`${name} `)),
        report,
      ).toContain(finding);
    }
  });
}
