import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { breakingApiChanges } from './api-changes.js';
import { releases } from './baselines.js';
import { breakingEventChanges } from './event-changes.js';
import { describeBuild, lostNames } from './present-build.js';
import { REPOSITORY } from '../harness/process.js';

const build = await describeBuild();
const read = (path: string) => readFileSync(path, 'utf8');

describe.each(releases())('a program written for $version', (release) => {
  it('finds every event as it was', () => {
    expect(breakingEventChanges(release.events)).toEqual([]);
  });

  it('finds every route as it was', () => {
    expect(breakingApiChanges(JSON.parse(read(release.api)), build.api)).toEqual([]);
  });

  it('finds every command, flag, setting, code, webhook type and SDK export', () => {
    expect(lostNames(read(release.names), build.names)).toEqual([]);
  });
});

describe('the check of events', () => {
  function changesAfter(edit: (schema: string) => string) {
    const root = mkdtempSync(join(tmpdir(), 'itpay-proto-'));
    onTestFinished(() => rmSync(root, { recursive: true }));
    for (const name of ['buf.yaml', 'proto'])
      cpSync(join(REPOSITORY, name), join(root, name), { recursive: true });
    const path = join(root, 'proto/itpay/events/v1/goods.proto');
    writeFileSync(path, edit(read(path)));
    return breakingEventChanges(releases()[0]!.events, root);
  }

  it('names a renamed message and a renamed field, and lets additions pass', () => {
    const changes = changesAfter((schema) =>
      schema
        .replace('message GoodsHeld ', 'message GoodsKept ')
        .replace('string blob_key', 'string blob_name')
        .replace(
          'message GoodsPurged {',
          'message GoodsMoved {}\nmessage GoodsPurged {\n  string note = 999;',
        ),
    ).join('\n');
    expect(changes).toMatch(/"GoodsHeld" was deleted/);
    expect(changes).toMatch(/changed name from "blob_key" to "blob_name"/);
    expect(changes).not.toMatch(/GoodsMoved|note/);
  });

  it('does not take a schema that it cannot read for a compatible one', () => {
    expect(changesAfter((schema) => `${schema} }`)).not.toEqual([]);
  });
});

it('names what a release had and the build lacks', () => {
  const withoutFlag = build.names.filter((name) => !name.includes('--forward-to'));
  expect(lostNames(read(releases()[0]!.names), withoutFlag)).toEqual([
    'command: itpay listen --forward-to VALUE',
  ]);
});

describe('the check of routes', () => {
  /** Only the routes that the cases change, which keeps each comparison short. */
  function changesAfter(edit: (parts: any) => unknown) {
    const { paths, components } = JSON.parse(read(releases()[0]!.api));
    const kept = ['/v1/refunds', '/v1/refunds/{id}', '/v1/stock', '/healthz'];
    const before = {
      components,
      paths: Object.fromEntries(kept.map((path) => [path, paths[path]])),
    };
    const after = structuredClone(before);
    const { schemas } = after.components;
    const { get: list, post: create } = after.paths['/v1/refunds'];
    const query = Object.fromEntries(list.parameters.map((one: any) => [one.name, one]));
    const [request, reply] = [schemas.CreateRefundRequest, schemas.RefundView];
    edit({ paths: after.paths, schemas, list, create, query, request, reply });
    return breakingApiChanges(before, after);
  }

  it.each<[string, (parts: any) => unknown]>([
    ['GET /healthz: was removed', ({ paths }) => delete paths['/healthz']],
    ['POST /v1/refunds: was removed', ({ paths }) => delete paths['/v1/refunds'].post],
    ['changed its operationId', ({ list }) => (list.operationId = 'refunds')],
    ['needs another permission', ({ list }) => (list['x-resource'] = 'services')],
    ['no longer takes the credential merchant', ({ list }) => (list.security = [{ admin: [] }])],
    [
      'no longer takes a call with no credential',
      ({ paths }) => (paths['/healthz'].get.security = [{ admin: [] }]),
    ],
    ['parameter status was removed', ({ query }) => (query.status.name = 'state')],
    ['parameter status is now required', ({ query }) => (query.status.required = true)],
    ['parameter status lost the value requested', ({ query }) => query.status.schema.enum.shift()],
    ['parameter limit has a lower maximum', ({ query }) => (query.limit.schema.maximum = 50)],
    ['parameter limit has a higher minimum', ({ query }) => (query.limit.schema.minimum = 2)],
    ['parameter limit changed its default', ({ query }) => (query.limit.schema.default = 10)],
    ['body is no longer application/json', ({ create }) => (create.requestBody.content = {})],
    ['body.reason was removed', ({ request }) => delete request.properties.reason],
    ['body.reason is now required', ({ request }) => (request.required = ['reason'])],
    ['body.reason has a new pattern', ({ request }) => (request.properties.reason.pattern = '^a')],
    [
      'body.reason now takes only listed values',
      ({ request }) => (request.properties.reason.enum = ['a']),
    ],
    ['body.reason changed its not', ({ request }) => (request.properties.reason.not = {})],
    [
      'body.amount.value changed its type',
      ({ schemas }) => (schemas.Amount.properties.value.type = 'string'),
    ],
    [
      'body.quantity lost one of its forms',
      ({ schemas }) => schemas.SetStockRequest.properties.quantity.oneOf.pop(),
    ],
    ['no longer answers 201', ({ create }) => delete create.responses[201]],
    ['reply 200.data[].reason was removed', ({ reply }) => delete reply.properties.reason],
    ['reply 201.id may now be missing', ({ reply }) => (reply.required = [])],
    ['reply 201.id may now be null', ({ reply }) => (reply.properties.id.nullable = true)],
    ['reply 201.id changed its type', ({ reply }) => (reply.properties.id.type = 'integer')],
    [
      'reply 201.status lost the value requested',
      ({ reply }) => reply.properties.status.enum.shift(),
    ],
    [
      'reply 400.request_id was removed',
      ({ schemas }) => delete schemas.ErrorView.properties.request_id,
    ],
  ])('says: %s', (change, edit) => {
    expect(changesAfter(edit)).toContainEqual(expect.stringContaining(change));
  });

  it.each<[string, (parts: any) => unknown]>([
    ['a new route', ({ paths }) => (paths['/v1/new'] = paths['/v1/stock'])],
    ['an optional parameter', ({ list }) => list.parameters.unshift({ name: 'new', in: 'query' })],
    ['an optional input', ({ request }) => (request.properties.note = { type: 'string' })],
    ['a new accepted value', ({ query }) => query.status.schema.enum.push('new')],
    ['a wider limit', ({ query }) => (query.limit.schema.maximum = 1000)],
    ['another credential', ({ list }) => list.security.push({ admin: [] })],
    ['a new state in a reply', ({ reply }) => reply.properties.status.enum.push('new')],
    ['an error that no longer happens', ({ list }) => delete list.responses[400]],
    ['new wording', ({ reply }) => (reply.properties.id.description = 'New.')],
    [
      'a new field in a reply',
      ({ reply }) => {
        reply.properties.parent = { $ref: '#/components/schemas/RefundView' };
        reply.required.push('parent');
      },
    ],
    [
      'a renamed schema',
      ({ schemas, create }) => {
        schemas.Renamed = schemas.CreateRefundRequest;
        delete schemas.CreateRefundRequest;
        create.requestBody.content['application/json'].schema.$ref = '#/components/schemas/Renamed';
      },
    ],
    [
      'a renamed path parameter',
      ({ paths }) => {
        paths['/v1/refunds/{refund}'] = paths['/v1/refunds/{id}'];
        delete paths['/v1/refunds/{id}'];
        paths['/v1/refunds/{refund}'].get.parameters[0].name = 'refund';
      },
    ],
  ])('lets pass %s', (_, edit) => {
    expect(changesAfter(edit)).toEqual([]);
  });
});
