import { invalidArgument } from '../errors.js';
import { payloadOf } from '../http/content.js';
import { isObject } from '../http/replies.js';
import { type Call, jsonPayload, type Repeat, type Transport } from '../http/transport.js';
import type { CreateOptions } from '../options.js';
import { List, type Page } from '../paging.js';
import type { Content } from '../types.js';
import type {
  Bare,
  Changed,
  Created,
  Listed,
  PathOf,
  Queried,
  Uploaded,
  Verb,
} from './signatures.js';

/** A file that is read as it arrives. `stream.pipeline` takes it. */
export type Chunks = AsyncIterable<Uint8Array>;

/**
 * Turns routes into methods. Each takes the ids in its path, then its parameters if it has any, then
 * options. The types come from the OpenAPI document, so a route that is not in it does not compile.
 */
export class Routes {
  constructor(readonly transport: Transport) {}

  get<P extends PathOf<'get'>>(route: P): Bare<'get', P> {
    return this.act('get', route, 'harmless');
  }

  /** `fixed` is the part of the query that chooses the format. */
  query<P extends PathOf<'get'>>(route: P, fixed: object = {}): Queried<P> {
    return this.reader(route, { query: fixed }) as Queried<P>;
  }

  file<P extends PathOf<'get'>>(route: P, fixed: object = {}): Queried<P, Chunks> {
    return this.reader(route, { query: fixed, streamed: true }) as Queried<P, Chunks>;
  }

  bareFile<P extends PathOf<'get'>>(route: P, fixed: object = {}): Bare<'get', P, Chunks> {
    const call = { method: 'GET', repeat: 'harmless', query: fixed, streamed: true } as const;
    return this.bare(route, call) as Bare<'get', P, Chunks>;
  }

  list<P extends PathOf<'get'>>(route: P): Listed<P> {
    const list = (...args: unknown[]): List<unknown> =>
      new List(async (offset) => {
        const { path, params, options } = bind(route, args);
        const query = { ...params, offset: offset ?? params.offset };
        const call = { method: 'GET', path, repeat: 'harmless', query } as const;
        return (await this.transport.call(call, options)) as Page<unknown>;
      });
    return list as Listed<P>;
  }

  create<P extends PathOf<'post'>>(route: P): Created<P> {
    return this.change('post', route, 'keyed');
  }

  change<V extends Verb, P extends PathOf<V>>(verb: V, route: P, repeat: Repeat): Changed<V, P> {
    const change = async (...args: unknown[]): Promise<unknown> => {
      const { path, params, options } = bind(route, args);
      const { idempotency_key: inBody, ...body } = params;
      const idempotencyKey = options?.idempotencyKey ?? (inBody as string | undefined);
      if ((inBody ?? idempotencyKey) !== idempotencyKey) {
        throw invalidArgument('idempotencyKey and idempotency_key differ. Give one of them.');
      }
      const call = { method: verb.toUpperCase(), path, repeat, payload: jsonPayload(body) };
      return this.transport.call(call, { ...options, idempotencyKey });
    };
    return change as Changed<V, P>;
  }

  /** For a route with one id, whose body is a file. */
  upload<P extends PathOf<'post'>>(route: P, repeat: Repeat): Uploaded<P> {
    const upload = async (id: string, content: Content, ...rest: unknown[]): Promise<unknown> => {
      const { path, params: query, options } = bind(route, [id, ...rest]);
      const payload = await payloadOf(content);
      return this.transport.call({ method: 'POST', path, repeat, query, payload }, options);
    };
    return upload as Uploaded<P>;
  }

  act<V extends Verb, P extends PathOf<V>>(verb: V, route: P, repeat: Repeat): Bare<V, P> {
    return this.bare(route, { method: verb.toUpperCase(), repeat }) as Bare<V, P>;
  }

  private bare(route: string, call: Omit<Call, 'path'>): (...args: unknown[]) => Promise<unknown> {
    return async (...args) => {
      const { path, params: options } = bind(route, args);
      return this.transport.call({ ...call, path }, options);
    };
  }

  private reader(route: string, call: Partial<Call>): (...args: unknown[]) => Promise<unknown> {
    return async (...args) => {
      const { path, params, options } = bind(route, args);
      const query = { ...params, ...call.query };
      return this.transport.call(
        { ...call, method: 'GET', path, repeat: 'harmless', query },
        options,
      );
    };
  }
}

export abstract class Resource {
  constructor(protected readonly routes: Routes) {}
}

function bind(
  route: string,
  args: unknown[],
): { path: string; params: Record<string, unknown>; options?: CreateOptions } {
  const rest = [...args];
  const path = route.replace(/\{(\w+)\}/g, (_, name: string) => {
    const id = rest.shift();
    // An empty id, or one of dots, would make it the path of another route.
    if (typeof id === 'string' && !/^\.*$/.test(id)) return encodeURIComponent(id);
    throw invalidArgument(`The ${name} in ${route} must be a string that is not empty.`);
  });
  const [params = {}, options = {}] = rest;
  if (isObject(params) && isObject(options)) return { path, params, options };
  throw invalidArgument(`The parameters and options of ${route} must be objects.`);
}
