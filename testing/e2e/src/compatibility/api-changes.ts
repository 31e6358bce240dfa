import { type Direction, type Documents, resolve, SchemaComparison } from './schema-changes.js';

const METHODS = ['get', 'head', 'post', 'put', 'patch', 'delete'];

/** A sentence for each change between two OpenAPI 3.0 documents that could break a client. */
export function breakingApiChanges(before: any, after: any): string[] {
  const present = operationsOf(after);
  return [...operationsOf(before)].flatMap(([key, was]) => {
    const is = present.get(key);
    const found = is ? [...compareOperations({ before, after }, was, is)] : ['was removed'];
    return found.map((change) => `${was.route}: ${change}`);
  });
}

/** A client never sends the name of a path's parameter, so those go by their place. */
function operationsOf(document: any) {
  const operations = new Map<string, any>();
  for (const [path, item] of Object.entries<any>(document.paths)) {
    const places = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
    for (const method of METHODS.filter((name) => item[name])) {
      const parameters = [...(item.parameters ?? []), ...(item[method].parameters ?? [])]
        .map((parameter) => resolve(document, parameter))
        .map((parameter) => {
          const { name, in: place } = parameter;
          const id = { path: places.indexOf(name), header: name.toLowerCase() }[place as string];
          return [`${place} ${id ?? name}`, parameter] as const;
        });
      operations.set(`${method} ${path.replace(/\{\w+\}/g, '{}')}`, {
        security: document.security,
        ...item[method],
        route: `${method.toUpperCase()} ${path}`,
        parameters: new Map(parameters),
      });
    }
  }
  return operations;
}

function* compareOperations(documents: Documents, was: any, is: any) {
  const { before, after } = documents;
  // Generated clients name their methods after it.
  if (was.operationId !== is.operationId) yield 'changed its operationId';
  // Before an operator's route had a scope it took only the admin token, which holds them all.
  const hadNoScopes = !was['x-resource'] && was.security?.[0]?.admin;
  const isMoved = was['x-resource'] !== is['x-resource'] && is['x-resource'];
  if (isMoved && !hadNoScopes) yield 'needs another permission';
  const accepted = new Set(credentialsOf(after, is).values());
  for (const [name, how] of credentialsOf(before, was)) {
    if (!accepted.has(how) && !accepted.has('')) yield `no longer takes ${name}`;
  }

  for (const [key, { name, schema }] of was.parameters) {
    const kept = is.parameters.get(key);
    if (!kept) yield `parameter ${name} was removed`;
    else {
      const comparison = new SchemaComparison(documents, 'request');
      yield* comparison.breaks(`parameter ${name}`, schema, kept.schema);
    }
  }
  for (const [key, { name, required }] of is.parameters) {
    if (required && !was.parameters.get(key)?.required) yield `parameter ${name} is now required`;
  }

  const [oldBody, newBody] = [resolve(before, was.requestBody), resolve(after, is.requestBody)];
  if (newBody.required && !oldBody.required) yield 'body is now required';
  yield* compareContent(documents, 'request', 'body', oldBody, newBody);

  for (const [status, reply] of Object.entries(was.responses)) {
    const isError = Number(status) >= 400;
    // An error may stop happening.
    const kept = is.responses[status] ?? (isError ? is.responses.default : undefined);
    if (!kept) {
      yield `no longer answers ${status}`;
      continue;
    }
    const [oldReply, newReply] = [resolve(before, reply), resolve(after, kept)];
    for (const header of Object.keys(oldReply.headers ?? {})) {
      if (!newReply.headers?.[header]) yield `reply ${status} lost the header ${header}`;
    }
    yield* compareContent(documents, 'response', `reply ${status}`, oldReply, newReply);
  }
}

function* compareContent(
  documents: Documents,
  direction: Direction,
  at: string,
  was: any,
  is: any,
) {
  for (const [type, { schema }] of Object.entries<any>(was.content ?? {})) {
    const kept = is.content?.[type];
    if (kept) yield* new SchemaComparison(documents, direction).breaks(at, schema, kept.schema);
    else yield `${at} is no longer ${type}`;
  }
}

/** Each way to call the operation, and how it is sent. The empty text stands for no credential. */
function credentialsOf(document: any, { security }: any) {
  const ways: string[][] = security?.length ? security.map(Object.keys) : [[]];
  const how = (name: string) => {
    const { type, scheme, in: place, name: field } = document.components.securitySchemes[name];
    return [name, type, scheme, place, field].join();
  };
  return new Map(
    ways.map((names) => [
      names.length > 0 ? `the credential ${names.join(' with ')}` : 'a call with no credential',
      names.map(how).join(),
    ]),
  );
}
