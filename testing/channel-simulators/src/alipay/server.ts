import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { DOWNLOAD_PATH } from './bills.js';
import type { Gateway } from './gateway.js';

export async function serve(
  gateway: Gateway,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { pathname, searchParams } = new URL(request.url ?? '/', 'http://127.0.0.1');
  const body = await text(request);
  if (pathname === '/gateway.do') {
    const isForm = request.headers['content-type']?.startsWith('application/x-www-form-urlencoded');
    const form = Object.fromEntries(new URLSearchParams(isForm ? body : ''));
    const reply = gateway.answer(Object.fromEntries(searchParams), form);
    if (reply) response.writeHead(200, { 'content-type': reply.contentType }).end(reply.body);
    return;
  }
  const file = pathname === DOWNLOAD_PATH && gateway.bills.fileOf(searchParams.get('token') ?? '');
  if (file) response.writeHead(200, { 'content-type': 'application/octet-stream' }).end(file);
  else response.writeHead(404).end();
}
