import type { ArgumentMetadata, PipeTransform, Type } from '@nestjs/common';
import { validateSync, type ValidationError } from 'class-validator';
import { type ErrorCode, isJsonObject, Refusal } from '#libs/kernel';
import { rulesOf } from './field-registry.js';

/** No list in the API is longer, and checking a huge one item by item would stall the process. */
const MAX_LIST_ITEMS = 1000;

interface Place {
  path: string[];
  code: ErrorCode;
}

const TOP: Place = { path: [], code: 'invalid_request' };

export class RequestValidationPipe implements PipeTransform {
  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    if (!metatype || (type !== 'body' && type !== 'query')) return value;
    return parseRequest(metatype as Type<object>, value ?? {});
  }
}

/** Builds the request object, or throws a `Refusal` that names the first bad field. */
function parseRequest<Request extends object>(shape: Type<Request>, raw: object): Request {
  const request = instantiate(shape, raw, TOP);
  const [error] = validateSync(request, { forbidUnknownValues: false });
  if (error) throw explain(error, TOP);
  for (const [name, { withheld }] of rulesOf(request)) {
    if (withheld) Reflect.deleteProperty(request, name);
  }
  return request;
}

export function unknownField(name: string, known: string[], place = TOP): Refusal {
  const hint = known.length > 0 ? `Expected ${known.join(', ')}` : 'This request takes none';
  return refusal(enter(place, name.slice(0, 100).toWellFormed()), `is not a known field. ${hint}`);
}

export function unknownParameter(name: string): Refusal {
  const place = enter(TOP, name.slice(0, 100).toWellFormed());
  return refusal(place, 'is not a known query parameter. This route takes none');
}

function instantiate<Request extends object>(
  shape: Type<Request>,
  raw: object,
  place: Place,
): Request {
  const request = new shape();
  const rules = rulesOf(request);
  for (const [name, given] of Object.entries(raw) as [string, unknown][]) {
    const rule = rules.get(name);
    if (!rule) throw unknownField(name, [...rules.keys()], place);
    // Many clients write null for a field that they leave out.
    if (given === null) continue;
    const here = enter(place, name, rule.code?.(given));
    if (Array.isArray(given) && given.length > MAX_LIST_ITEMS) {
      throw refusal(here, `must be ${rule.expected}`);
    }
    const { nested, normalize } = rule;
    const build = (item: unknown, at: Place): unknown => {
      // The validator would descend into it, and take a `constructor` key there for a class.
      if (nested && Array.isArray(item)) throw refusal(here, `must be ${rule.expected}`);
      return nested && isJsonObject(item) ? instantiate(nested, item, at) : item;
    };
    const value = Array.isArray(given)
      ? given.map((item, index) => build(item, enter(here, String(index))))
      : build(normalize ? normalize(given) : given, here);
    Reflect.set(request, name, value);
  }
  return request;
}

function explain(error: ValidationError, place: Place): Refusal {
  const rule = error.target && rulesOf(error.target).get(error.property);
  const here = enter(place, error.property, rule?.code?.(error.value));
  const [child] = error.children ?? [];
  if (child && Object.keys(error.constraints ?? {}).length === 0) return explain(child, here);
  const verb = error.value === undefined ? 'is required and must be' : 'must be';
  return refusal(here, `${verb} ${rule?.expected ?? 'an object'}`);
}

function enter({ path, code }: Place, name: string, ownCode?: ErrorCode): Place {
  return { path: [...path, name], code: ownCode ?? code };
}

function refusal({ path, code }: Place, problem: string): Refusal {
  const field = path.join('.');
  return new Refusal(code, `${field} ${problem}.`, { field });
}
