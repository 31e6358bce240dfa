/** Whether a client writes the value or reads it. What may change in one may not in the other. */
export type Direction = 'request' | 'response';

export interface Documents {
  before: any;
  after: any;
}

const LOWER_BOUNDS = ['minimum', 'minLength', 'minItems', 'minProperties'];
const UPPER_BOUNDS = ['maximum', 'maxLength', 'maxItems', 'maxProperties'];
/** Whether one of these is looser than another cannot be worked out, so a request keeps its own. */
const RULES = [
  'pattern',
  'format',
  'multipleOf',
  'uniqueItems',
  'exclusiveMinimum',
  'exclusiveMaximum',
];
const NOTES = ['description', 'example', 'title', 'deprecated'];
const STRUCTURE = [
  'type',
  'nullable',
  'enum',
  'default',
  'required',
  'properties',
  'additionalProperties',
  'items',
  'oneOf',
  'anyOf',
];
const KNOWN_KEYWORDS = new Set([
  ...LOWER_BOUNDS,
  ...UPPER_BOUNDS,
  ...RULES,
  ...NOTES,
  ...STRUCTURE,
]);

const differ = (one: unknown, other: unknown) => JSON.stringify(one) !== JSON.stringify(other);

/** Follows `$ref`, and the `allOf` of one schema with which OpenAPI 3.0 annotates a reference. */
export function resolve(document: any, node: any = {}): any {
  if (node.$ref) {
    const target = node.$ref
      .split('/')
      .slice(1)
      .reduce((at: any, key: string) => at?.[key], document);
    if (!target) throw new Error(`${node.$ref} leads nowhere`);
    return resolve(document, target);
  }
  if (node.allOf?.length !== 1) return node;
  const { allOf, ...notes } = node;
  return { ...resolve(document, allOf[0]), ...notes };
}

/** Compares by structure, so a schema may be renamed, or moved in or out of line. */
export class SchemaComparison {
  /** The pairs that are being compared, so that a schema which holds itself comes to an end. */
  private readonly open = new Set<string>();

  constructor(
    private readonly documents: Documents,
    private readonly direction: Direction,
  ) {}

  /** A sentence for each way in which a client of `was` would fail with `is`. */
  breaks(at: string, was: any, is: any): string[] {
    const pair = JSON.stringify([was, is]);
    if (this.open.has(pair)) return [];
    this.open.add(pair);
    const { before, after } = this.documents;
    const found = [...this.compare(at, resolve(before, was), resolve(after, is))];
    this.open.delete(pair);
    return found;
  }

  private *compare(at: string, was: any, is: any): Generator<string> {
    const isRequest = this.direction === 'request';
    for (const keyword of Object.keys({ ...was, ...is })) {
      if (KNOWN_KEYWORDS.has(keyword) || keyword.startsWith('x-')) continue;
      if (differ(was[keyword], is[keyword])) yield `${at} changed its ${keyword}`;
    }
    if (isRequest && was.nullable && !is.nullable) yield `${at} no longer takes null`;
    if (!isRequest && !was.nullable && is.nullable) yield `${at} may now be null`;
    if (isRequest && was.default !== undefined && differ(was.default, is.default)) {
      yield `${at} changed its default`;
    }
    if (formsOf(was) || formsOf(is)) {
      return yield* this.compareForms(at, formsOf(was) ?? [was], formsOf(is) ?? [is]);
    }
    const [narrow, wide] = isRequest ? [was.type, is.type] : [is.type, was.type];
    if (wide && narrow !== wide && !(narrow === 'integer' && wide === 'number')) {
      return yield `${at} changed its type from ${was.type} to ${is.type}`;
    }
    // In a reply too: a program that waits for a state is broken if the state is renamed.
    for (const value of was.enum ?? []) {
      if (is.enum && !is.enum.includes(value)) yield `${at} lost the value ${value}`;
    }
    if (isRequest) yield* tightenings(at, was, is);
    else if (was.format && was.format !== is.format) yield `${at} changed its format`;
    yield* this.compareFields(at, was, is);
    if (was.items ?? is.items) yield* this.breaks(`${at}[]`, was.items, is.items);
  }

  /** Each form that may be sent needs one that takes it. */
  private *compareForms(at: string, was: any[], is: any[]) {
    const fits = (old: any, now: any) => this.breaks(at, old, now).length === 0;
    if (this.direction === 'request') {
      if (!was.every((old) => is.some((now) => fits(old, now))))
        yield `${at} lost one of its forms`;
    } else if (!is.every((now) => was.some((old) => fits(old, now)))) yield `${at} has a new form`;
  }

  private *compareFields(at: string, was: any, is: any) {
    for (const [name, field] of Object.entries(was.properties ?? {})) {
      const kept = is.properties?.[name];
      if (kept) yield* this.breaks(`${at}.${name}`, field, kept);
      else yield `${at}.${name} was removed`;
    }
    const [wasRequired, isRequired] = [new Set(was.required), new Set(is.required)];
    if (this.direction === 'request') {
      for (const name of isRequired.difference(wasRequired)) yield `${at}.${name} is now required`;
    } else {
      for (const name of wasRequired.difference(isRequired)) {
        if (is.properties?.[name as string]) yield `${at}.${name} may now be missing`;
      }
    }
    if (!was.additionalProperties) return;
    if (is.additionalProperties) {
      const [old, now] = [was, is].map(({ additionalProperties: rest }) =>
        rest === true ? {} : rest,
      );
      yield* this.breaks(`${at}.*`, old, now);
    } else if (this.direction === 'request') yield `${at} no longer takes fields of any name`;
  }
}

function formsOf(schema: any): any[] | undefined {
  return schema.oneOf ?? schema.anyOf;
}

function* tightenings(at: string, was: any, is: any) {
  if (is.enum && !was.enum) yield `${at} now takes only listed values`;
  for (const bound of LOWER_BOUNDS) {
    if (is[bound] > (was[bound] ?? -Infinity)) yield `${at} has a higher ${bound}`;
  }
  for (const bound of UPPER_BOUNDS) {
    if (is[bound] < (was[bound] ?? Infinity)) yield `${at} has a lower ${bound}`;
  }
  for (const rule of RULES) {
    if (is[rule] && is[rule] !== was[rule]) yield `${at} has a new ${rule}`;
  }
}
