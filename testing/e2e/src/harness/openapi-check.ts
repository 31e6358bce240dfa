import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { expect } from 'vitest';

let loaded: { document: any; ajv: Ajv } | undefined;

async function load(url: string) {
  const document: any = await (await fetch(`${url}/openapi.json`)).json();
  // Closed, so that a field which the document lacks fails too.
  for (const schema of Object.values<any>(document.components.schemas)) {
    schema.additionalProperties = false;
  }
  const ajv = new Ajv({ strict: false, allErrors: true });
  addFormats.default(ajv);
  ajv.addSchema({ components: document.components }, 'api');
  return { document, ajv };
}

export async function assertDocumented(
  url: string,
  method: string,
  path: string,
  reply: { status: number; body: any },
) {
  const { document, ajv } = (loaded ??= await load(url));
  const route = Object.keys(document.paths).find((template) =>
    new RegExp(`^${template.replace(/\{\w+\}/g, '[^/?]+')}(\\?|$)`).test(path),
  );
  const responses = route && document.paths[route][method.toLowerCase()]?.responses;
  let schema = '#/components/schemas/ErrorView';
  if (responses) {
    const documented = responses[reply.status];
    const what = `${method} ${route} answered ${reply.status} ${JSON.stringify(reply.body)}`;
    expect(documented, `${what}, which is not documented`).toBeDefined();
    if (reply.status >= 400) expect(documented.description, what).toContain(reply.body.error?.code);
    schema = documented.content['application/json'].schema.$ref;
  }
  const validate = ajv.getSchema(`api${schema}`)!;
  expect(validate(reply.body) ? [] : validate.errors, `${method} ${path}`).toEqual([]);
}
