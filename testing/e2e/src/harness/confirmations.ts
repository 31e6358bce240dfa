import { Agent } from 'node:https';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import { stringify } from 'node:querystring';
import type { Reply } from './api.js';

type Fields = Record<string, string | undefined>;
type Gateway = { url: string };

export function digitalReport(payment_id: string, changes: Fields = {}): Fields {
  return {
    payment_id,
    type: 'digital',
    status: 'delivered',
    estimated_delivery_datetime: '2026/01/15 15:00:00 +0300',
    estimated_update_datetime: '2026/01/15 11:00:00 +0300',
    refundable: 'true',
    details: 'The licence went out by e-mail',
    reason: 'none',
    ...changes,
  };
}

function sentOf(fields: Fields) {
  return Object.entries(fields).filter(
    (field): field is [string, string] => field[1] !== undefined,
  );
}

export function urlEncoded(fields: Fields) {
  return new URLSearchParams(sentOf(fields));
}

/** The files come first, so they are stored before the gateway can judge the fields. */
export function multipart(fields: Fields, ...files: File[]) {
  const form = new FormData();
  files.forEach((file, index) => form.append(`attachments[${index}]`, file));
  for (const [name, value] of sentOf(fields)) form.append(name, value);
  return form;
}

export async function sendReport(
  gateway: Gateway,
  key: string | undefined,
  body: URLSearchParams | FormData | string,
  headers: Record<string, string> = {},
): Promise<Reply> {
  const response = await fetch(`${gateway.url}/api/delivery`, {
    method: 'POST',
    headers: { ...(key && { 'x-apikey': key }), ...headers },
    body,
  });
  return { status: response.status, headers: response.headers, body: await response.json() };
}

/**
 * Reports through Paymentwall's own Node library. That insists on TLS and port 443, so its agent
 * here hands it a plain connection to the gateway, and can connect nowhere else.
 */
export function reportWithPaymentwall(gateway: Gateway, key: string, fields: object) {
  const require = createRequire(import.meta.url);
  const { hostname, port } = new URL(gateway.url);
  const api = new (require('paymentwall/lib/ApiObject'))();
  api.secretKey = key;
  const agent = new Agent();
  agent.createConnection = () => connect(Number(port), hostname);
  const options = { ...api.createPostOptions(hostname, '/api/delivery', 'POST'), agent };
  return new Promise<any>((resolve) => {
    require('paymentwall/lib/HttpAction').runAction(
      options,
      stringify(fields as any),
      true,
      (reply: any) => resolve(reply.JSON_chunk),
    );
  });
}
