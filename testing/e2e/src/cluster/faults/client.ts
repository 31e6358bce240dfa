import { setTimeout } from 'node:timers/promises';
import { bearer } from '../../harness/index.js';

const RETRY_AFTER_MS = 150;
const PATIENCE_MS = 180_000;

/** A careful client: it repeats what got a 503 or no answer, and writes down any other failure. */
export class Client {
  readonly surprises: string[] = [];
  repeats = 0;

  constructor(
    private readonly gateway: { url: string },
    private readonly token: string,
  ) {}

  /** Resolves with the body of the success, or with null for a 404. */
  call(method: string, path: string, body?: object): Promise<any> {
    return this.until(`${method} ${path}`, () => this.tryOnce(method, path, body));
  }

  /** Resolves with the first answer other than 503, which may be a refusal. */
  ask(method: string, path: string, body?: object, headers?: Record<string, string>) {
    return this.until(`${method} ${path}`, async () => {
      const answer = await this.send(method, path, body, headers);
      if (answer && answer.status !== 503) return answer;
      this.repeats++;
      return undefined;
    });
  }

  /** Resolves with undefined if the request has to be repeated. */
  async tryOnce(method: string, path: string, body?: object): Promise<any> {
    const answer = await this.send(method, path, body);
    if (answer && answer.status < 300) return answer.body;
    if (answer?.status === 404) return null;
    if (answer && answer.status !== 503) {
      this.surprises.push(`${method} ${path} ${JSON.stringify(answer)}`);
    }
    this.repeats++;
    return undefined;
  }

  /** Every item of a list. */
  async all(path: string) {
    const items: any[] = [];
    for (let offset = 0, total = 1; offset < total; offset += 100) {
      const query = `${path.includes('?') ? '&' : '?'}limit=100&offset=${offset}`;
      const { data, pagination } = await this.call('GET', path + query);
      items.push(...data);
      total = pagination.total;
    }
    return items;
  }

  async until<Result>(what: string, attempt: () => Promise<Result | undefined>) {
    const giveUpAt = performance.now() + PATIENCE_MS;
    while (performance.now() < giveUpAt) {
      const result = await attempt();
      if (result !== undefined) return result;
      await setTimeout(RETRY_AFTER_MS);
    }
    throw new Error(`Gave up on ${what}. ${this.surprises.at(-1) ?? ''}`);
  }

  private send(method: string, path: string, body?: object, headers?: Record<string, string>) {
    return fetch(this.gateway.url + path, {
      method,
      headers: { ...bearer(this.token), 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    })
      .then(async (response) => ({ status: response.status, body: (await response.json()) as any }))
      .catch(() => undefined);
  }
}
