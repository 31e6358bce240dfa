import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Faults } from '../faults.js';
import { LoopbackServer } from '../loopback-server.js';
import type { Fault, SimulatedCall } from '../simulator.js';
import { type Account, signatureHeaders } from './account.js';
import type { Api } from './api.js';
import { authenticate } from './authentication.js';
import { Rejection } from './protocol.js';

export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: string | Buffer;
}

function jsonOf(body: Buffer): unknown {
  try {
    return body.length > 0 ? JSON.parse(body.toString()) : undefined;
  } catch {
    throw new Rejection(400, 'PARAM_ERROR', 'The body is not JSON');
  }
}

function jsonReply(status: number, content: object): Reply {
  const headers = { 'content-type': 'application/json; charset=utf-8' };
  // Spaced, so that a client which serialises the JSON anew cannot verify it.
  return { status, headers, body: JSON.stringify(content, null, 1) };
}

/** The HTTP side: authentication, reply signatures and faults. */
export class Server {
  readonly calls: { call: SimulatedCall; orderId: string }[] = [];
  readonly faults = new Faults();
  /** Each is applied to one reply, after it is signed. */
  readonly alterations: ((reply: Reply) => Reply)[] = [];
  readonly http = new LoopbackServer((request, response) => this.serve(request, response));

  constructor(
    private readonly api: Api,
    private readonly accounts: Map<string, Account>,
    private readonly now: () => number,
  ) {}

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const answer = this.answer(request, await buffer(request));
    if (!answer) return;
    const { status, headers, body } = this.alterations.shift()?.(answer) ?? answer;
    response.writeHead(status, { 'request-id': randomUUID(), ...headers }).end(body);
  }

  /** Undefined if the reply is lost. */
  private answer(request: IncomingMessage, body: Buffer): Reply | undefined {
    let account: Account | undefined;
    let fault: Fault | undefined;
    let reply: Reply;
    try {
      account = authenticate(request, body, this.accounts, this.now());
      const url = new URL(request.url ?? '', this.http.url);
      const operation = this.api.route(account, request.method ?? '', url, jsonOf(body));
      const { call, orderId } = operation;
      if (call && orderId) this.calls.push({ call, orderId });
      fault = call && this.faults.take(call);
      if (fault === 'error') throw new Rejection(500, 'SYSTEM_ERROR', 'System error');
      const result = operation.run();
      if (Buffer.isBuffer(result)) return { status: 200, headers: {}, body: result };
      reply = result ? jsonReply(200, result) : { status: 204, headers: {}, body: '' };
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      reply = jsonReply(error.status, { code: error.code, message: error.message });
    }
    if (fault === 'lostReply') return undefined;
    if (!account) return reply;
    const signer = account.signer(request.headers['wechatpay-serial']);
    const signature = signatureHeaders(signer, reply.body.toString(), this.now());
    return { ...reply, headers: { ...reply.headers, ...signature } };
  }
}
