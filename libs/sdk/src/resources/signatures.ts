import type { paths } from '#libs/sdk/api-types';
import type { CreateOptions, RequestOptions } from '../options.js';
import type { List } from '../paging.js';
import type { Content } from '../types.js';

export type Verb = 'get' | 'post' | 'put' | 'patch' | 'delete';

/** The paths of the OpenAPI document that have that verb. */
export type PathOf<V extends Verb> = {
  [P in keyof paths]: paths[P][V] extends { responses: object } ? P : never;
}[keyof paths];

type Json<Message> = Message extends { content: { 'application/json': infer Body } } ? Body : never;

export type Result<V extends Verb, P extends keyof paths> = paths[P][V] extends {
  responses: infer Replies;
}
  ? Json<Replies[keyof Replies & (200 | 201)]>
  : never;

export type Body<V extends Verb, P extends keyof paths> = paths[P][V] extends {
  requestBody?: infer Request;
}
  ? Json<Request>
  : never;

/** Without `format`, which the method's name decides. */
export type Query<V extends Verb, P extends keyof paths> = paths[P][V] extends {
  parameters: { query?: infer Fields };
}
  ? Omit<NonNullable<Fields>, 'format'>
  : never;

type Ids<P> = P extends `${string}{${string}}${infer Rest}` ? [id: string, ...Ids<Rest>] : [];

/** The parameters may be left out if none is required. */
type Arguments<P, Params, Options> = object extends Params
  ? [...Ids<P>, params?: Params, options?: Options]
  : [...Ids<P>, params: Params, options?: Options];

export type Bare<V extends Verb, P extends keyof paths, Returned = Result<V, P>> = (
  ...args: [...Ids<P>, options?: RequestOptions]
) => Promise<Returned>;

export type Queried<P extends keyof paths, Returned = Result<'get', P>> = (
  ...args: Arguments<P, Query<'get', P>, RequestOptions>
) => Promise<Returned>;

export type Listed<P extends keyof paths> = (
  ...args: Arguments<P, Query<'get', P>, RequestOptions>
) => List<Result<'get', P> extends { data: (infer Item)[] } ? Item : never>;

export type Changed<V extends Verb, P extends keyof paths> = (
  ...args: Arguments<P, Body<V, P>, RequestOptions>
) => Promise<Result<V, P>>;

export type Uploaded<P extends keyof paths> = (
  id: string,
  content: Content,
  params?: Query<'post', P>,
  options?: RequestOptions,
) => Promise<Result<'post', P>>;

export type Created<P extends keyof paths> = (
  ...args: Arguments<P, Body<'post', P>, CreateOptions>
) => Promise<Result<'post', P>>;
