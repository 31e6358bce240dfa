import type { IncomingMessage, ServerResponse } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { Faults } from '../faults.js';
import type { SimulatedCall } from '../simulator.js';
import type { Bank, Biller } from './bank.js';
import { createQrV1, createQrV2, inquire, issueToken, type RequestFields } from './endpoints.js';
import { ScbError } from './scb-error.js';

export const BASE_PATH = '/partners';

interface Endpoint {
  method: 'GET' | 'POST';
  /** Absent from the one endpoint that needs no token. */
  call?: SimulatedCall;
  serve: (bank: Bank, biller: Biller, given: RequestFields) => object;
}

const ENDPOINTS = new Map<string, Endpoint>([
  [`${BASE_PATH}/v1/oauth/token`, { method: 'POST', serve: issueToken }],
  [`${BASE_PATH}/v1/payment/qrcode/create`, { method: 'POST', call: 'create', serve: createQrV1 }],
  [`${BASE_PATH}/v2/payment/qrcode/create`, { method: 'POST', call: 'create', serve: createQrV2 }],
  [`${BASE_PATH}/v1/payment/billpayment/inquiry`, { method: 'GET', call: 'query', serve: inquire }],
]);

export function objectIn(json: string): RequestFields | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return value instanceof Object && !Array.isArray(value) ? (value as RequestFields) : undefined;
  } catch {
    return undefined;
  }
}

/** SCB's gateway: headers, authentication, the reply's envelope, and the faults that tests order. */
export class Api {
  readonly calls: { ref1: unknown; call: SimulatedCall }[] = [];
  readonly faults = new Faults();

  constructor(
    private readonly bank: Bank,
    private readonly unpaidReply: 'no_record' | 'no_rows',
  ) {}

  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const send = (status: number, code: number, description: string, data?: object): void => {
      response.writeHead(status, { 'content-type': 'application/json' });
      response.end(JSON.stringify({ status: { code, description }, data }));
    };
    try {
      const data = this.serve(request, await readText(request));
      if (data) send(200, 1000, 'Success', data);
    } catch (error) {
      if (error instanceof ScbError) send(error.status, error.code, error.message);
      else send(500, 9700, String(error));
    }
  }

  /** Undefined if the reply is to be lost. */
  private serve({ url = '', method, headers }: IncomingMessage, body: string): object | undefined {
    const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
    const endpoint = ENDPOINTS.get(pathname);
    if (!endpoint) throw new ScbError(404, 9900, 'There is no such API');
    if (method !== endpoint.method) throw new ScbError(405, 9900, 'The method is wrong');
    if (!/^application\/json(;|$)/.test(headers['content-type'] ?? ''))
      throw new ScbError(415, 9900, 'The content type must be application/json');
    if (!headers.resourceownerid || !/^[A-Za-z0-9]{32}$/.test(String(headers.requestuid)))
      throw new ScbError(400, 9100, 'resourceOwnerId and a 32-character requestUId are required');

    const biller = this.bank.billerWith(headers.resourceownerid);
    const { call, serve } = endpoint;
    if (call) this.bank.checkToken(biller, headers.authorization);
    const given = method === 'GET' ? Object.fromEntries(searchParams) : objectIn(body);
    if (!given) throw new ScbError(400, 1102, 'The body is not a JSON object');
    if (!call) return serve(this.bank, biller, given);

    this.calls.push({ ref1: given.ref1 ?? given.reference1, call });
    const fault = this.faults.take(call);
    if (fault === 'error') throw new ScbError(500, 9700, 'The server failed');
    const data = serve(this.bank, biller, given);
    if (fault === 'lostReply') return undefined;
    if (Array.isArray(data) && data.length === 0 && this.unpaidReply === 'no_record')
      throw new ScbError(404, 1104, 'There is no such record');
    return data;
  }
}
