import type { IncomingMessage } from 'node:http';
import type { Account } from './account.js';
import { Rejection } from './protocol.js';

const SCHEME = 'WECHATPAY2-SHA256-RSA2048 ';

function unauthorized(message: string): Rejection {
  return new Rejection(401, 'SIGN_ERROR', message);
}

export function authenticate(
  { method = '', url = '', headers }: IncomingMessage,
  body: Buffer,
  accounts: Map<string, Account>,
  now: number,
): Account {
  if (!headers['user-agent'] || !headers.accept) {
    throw new Rejection(400, 'INVALID_REQUEST', 'Accept and User-Agent are required');
  }
  if (method === 'POST' && !headers['content-type']?.startsWith('application/json')) {
    throw new Rejection(400, 'INVALID_REQUEST', 'Content-Type must be application/json');
  }
  if (!headers.authorization?.startsWith(SCHEME)) throw unauthorized('Unknown authorization type');
  const pairs = headers.authorization.slice(SCHEME.length).split(',');
  const part = (name: string): string => {
    const pattern = new RegExp(`^${name}="([^"]+)"$`);
    const [value] = pairs.flatMap((pair) => pattern.exec(pair)?.[1] ?? []);
    if (!value) throw unauthorized(`Authorization lacks ${name}`);
    return value;
  };
  const account = accounts.get(part('mchid'));
  if (!account) throw unauthorized('Unknown merchant');
  if (part('serial_no') !== account.serial) throw unauthorized('Unknown certificate serial number');
  const timestamp = part('timestamp');
  if (!/^\d+$/.test(timestamp) || Math.abs(Number(timestamp) * 1000 - now) > 300_000) {
    throw unauthorized('The timestamp is more than five minutes off');
  }
  const head = [method, url, timestamp, part('nonce_str'), ''].join('\n');
  const message = Buffer.concat([Buffer.from(head), body, Buffer.from('\n')]);
  if (!account.hasSigned(message, part('signature'))) throw unauthorized('Wrong signature');
  return account;
}
