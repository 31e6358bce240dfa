import type { Route } from '../../harness/routes.js';
import type { Sample } from './schemathesis.js';
import { gateway } from './fixture.js';

export type Credential = Record<string, string>;

/** Unlike `Api`, it takes any reply: a page, a file, or one with no body. */
export async function send(
  method: string,
  target: string,
  headers: Credential,
  body?: string | Buffer,
) {
  const response = await fetch(gateway.url + target, { method, headers, body, redirect: 'manual' });
  const text = await response.text();
  const isJson = response.headers.get('content-type')?.includes('json') && text !== '';
  // Paymentwall's format has the code at the top.
  const { error, code = error?.code } = isJson ? JSON.parse(text) : {};
  return {
    status: response.status,
    outcome: `${response.status} ${code ?? ''}`.trim(),
    requestId: response.headers.get('x-itpay-request-id'),
    replayed: response.headers.has('idempotent-replayed'),
    text,
  };
}

export function sendSample(
  { method, path, operation }: Route,
  sample: Sample,
  credential: Credential,
) {
  const target = path.replace(/\{(\w+)\}/g, (_, name) => sample.path![name]!);
  const url = `${target}?${new URLSearchParams(sample.query)}`;
  if (sample.base64) return send(method, url, credential, Buffer.from(sample.base64, 'base64'));
  if (sample.body === undefined) return send(method, url, credential);
  const [type = ''] = Object.keys(operation.requestBody.content);
  const body = type.endsWith('json')
    ? JSON.stringify(sample.body)
    : `${new URLSearchParams(sample.body as Credential)}`;
  return send(method, url, { ...credential, 'content-type': type }, body);
}
