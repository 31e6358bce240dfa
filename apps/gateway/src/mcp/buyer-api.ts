import type { FastifyInstance } from 'fastify';
import type { JsonObject } from '#libs/kernel';

/** An error reply of the API. The message is its body, which the agent is shown. */
export class ApiRefusal extends Error {
  override readonly name = 'ApiRefusal';

  constructor(readonly body: JsonObject) {
    super(JSON.stringify(body));
  }
}

/**
 * The gateway's own routes, called in this process on a buyer's behalf. They pass through the same
 * authentication, limits and routing as any request, so a tool can do nothing that HTTP cannot.
 */
export class BuyerApi {
  constructor(
    private readonly server: FastifyInstance,
    private readonly ip: string,
    private readonly authorization: string | undefined,
  ) {}

  asPayer(clientSecret: string): BuyerApi {
    return new BuyerApi(this.server, this.ip, `Bearer ${clientSecret}`);
  }

  get(path: string, query: Record<string, string | number | undefined> = {}): Promise<JsonObject> {
    const given = Object.entries(query).flatMap(([name, value]): [string, string][] =>
      value === undefined ? [] : [[name, String(value)]],
    );
    return this.call('GET', `${path}?${new URLSearchParams(given).toString()}`);
  }

  post(path: string, body?: object): Promise<JsonObject> {
    return this.call('POST', path, body);
  }

  private async call(method: 'GET' | 'POST', url: string, payload?: object): Promise<JsonObject> {
    const { ip: remoteAddress, authorization } = this;
    const headers = authorization === undefined ? {} : { authorization };
    const reply = await this.server.inject({ method, url, payload, headers, remoteAddress });
    const body = reply.json<JsonObject>();
    if (reply.statusCode >= 400) throw new ApiRefusal(body);
    return body;
  }
}
