import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { tryParseJson } from '#libs/kernel';
import { AccessRefused, ChannelRefusal, OutcomeUnknown, readReply } from '../channel-errors.js';
import type { ChannelContext } from '../channel.js';
import { AccessTokens, type IssuedToken } from './access-tokens.js';
import type { ScbAccount } from './credentials.js';

const SUCCESS = '1000';
/** Faults behind SCB's gateway. Some of them come with a 4xx status. */
const FAULTS = ['8101', '8901', '8902', '9700', '9900'];
const MAX_QUOTED_LENGTH = 200;

export const RESULT_CODE = z
  .union([z.int(), z.string()])
  .transform(String)
  .pipe(z.string().regex(/^[\w.-]{1,16}$/));

const ENVELOPE = z.object({
  status: z.object({ code: RESULT_CODE, description: z.string().nullish() }),
  data: z.unknown().optional(),
});

const TOKEN = z.object({
  accessToken: z.string().regex(/^[!-~]+$/),
  expiresIn: z.coerce.number().positive(),
});

interface Call {
  /** Completes "the request …". */
  purpose: string;
  path: string;
  /** JSON. Without it, the call is a GET. */
  body?: string;
  /** Advice for when SCB has no such API, or not for this account. */
  ifNotOffered?: string;
}

interface Reply {
  status: number;
  json: unknown;
  token?: string;
}

/** Throws `OutcomeUnknown`, naming the field, if the data is not as SCB documents it. */
export function readData<Data>(schema: z.ZodType<Data>, data: unknown, what: string): Data {
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const field = parsed.error.issues[0]?.path.join('.') ?? '';
  throw new OutcomeUnknown(`SCB's ${what} has no valid ${field === '' ? 'data' : field}.`);
}

/** Authenticated calls to SCB's partner API, with its failures sorted into definite and unknown. */
export class ScbClient {
  private readonly tokens: AccessTokens;

  constructor(
    private readonly account: ScbAccount,
    private readonly context: ChannelContext,
  ) {
    this.tokens = new AccessTokens(
      () => this.issueToken(),
      () => context.now(),
    );
  }

  /** Resolves to the reply's `data`. */
  async call(call: Call): Promise<unknown> {
    const token = await this.tokens.current();
    let reply = await this.send(call, token);
    // A 401 did nothing, so even a POST is safe to repeat.
    if (reply.status === 401) reply = await this.send(call, await this.tokens.replacing(token));
    return this.dataOf(
      call,
      reply,
      "Check that SCB has enabled this API for the account's api_key.",
    );
  }

  /** SCB's words, made fit for a message: they may repeat what was sent. */
  quote(text: string, token?: string): string {
    const secrets = [this.account.apiSecret, this.account.apiKey, ...(token ? [token] : [])];
    const hidden = secrets.reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), text);
    return hidden.replace(/\s+/g, ' ').trim().slice(0, MAX_QUOTED_LENGTH).replace(/\.$/, '');
  }

  private async issueToken(): Promise<IssuedToken> {
    const { apiKey, apiSecret } = this.account;
    const call = {
      purpose: 'for an access token',
      path: '/v1/oauth/token',
      body: JSON.stringify({ applicationKey: apiKey, applicationSecret: apiSecret }),
    };
    const advice = 'Check credentials.api_key and credentials.api_secret.';
    const data = this.dataOf(call, await this.send(call), advice);
    const { accessToken, expiresIn } = readData(TOKEN, data, 'token reply');
    return { value: accessToken, lifetimeMs: expiresIn * 1000 };
  }

  private async send({ path, body }: Call, token?: string): Promise<Reply> {
    const response = await this.context.request({
      url: this.context.baseUrl + path,
      method: body === undefined ? 'GET' : 'POST',
      headers: {
        // SCB asks for this on a GET too.
        'content-type': 'application/json',
        'accept-language': 'EN',
        resourceOwnerId: this.account.apiKey,
        requestUId: randomBytes(16).toString('hex'),
        ...(token && { authorization: `Bearer ${token}` }),
      },
      body,
    });
    const text = new TextDecoder().decode(await readReply(response));
    return { status: response.status, json: tryParseJson(text), token };
  }

  private dataOf(call: Call, { status, json, token }: Reply, ifDenied: string): unknown {
    const { purpose, ifNotOffered } = call;
    const hint = ifNotOffered && (status === 403 || status === 404) ? ` ${ifNotOffered}` : '';
    const envelope = ENVELOPE.safeParse(json).data;
    if (!envelope) {
      throw new OutcomeUnknown(
        `The request ${purpose} got HTTP ${status} with a body that is not in SCB's format.${hint}`,
      );
    }
    const { code, description } = envelope.status;
    if (status >= 200 && status < 300 && code === SUCCESS) return envelope.data;

    const cause = `${this.quote(description ?? 'no reason given', token)} (code ${code})`;
    const isDefinite = status < 500 && ![408, 429].includes(status);
    if (!isDefinite || code === SUCCESS || FAULTS.includes(code))
      throw new OutcomeUnknown(`SCB failed on the request ${purpose}: ${cause}.${hint}`);
    const refused = `SCB refused the request ${purpose}: ${cause}.`;
    throw status === 401 || status === 403
      ? new AccessRefused(code, `${refused} ${ifDenied}${hint}`)
      : new ChannelRefusal(code, refused + hint);
  }
}
