import type { FastifyRequest } from 'fastify';
import {
  isJsonObject,
  type Json,
  type JsonObject,
  messageOf,
  Refusal,
  withTimeout,
} from '#libs/kernel';
import { readRawBody } from './raw-body.js';

export const MAX_JSON_BYTES = 1024 * 1024;
const MAX_DEPTH = 32;
const ARRIVE_WITHIN_MS = 30_000;

// Drops a byte-order mark, and refuses bytes that would turn into U+FFFD.
const utf8 = new TextDecoder('utf-8', { fatal: true });

export async function readJsonBody(request: FastifyRequest): Promise<JsonObject> {
  const value = await readJson(request);
  if (!isJsonObject(value)) throw new Refusal('invalid_json', 'The body must be a JSON object.');
  return value;
}

/** An empty body counts as an empty object. */
export async function readJson(request: FastifyRequest): Promise<Json> {
  const chunks = await withTimeout(
    Array.fromAsync(readRawBody(request, MAX_JSON_BYTES)),
    ARRIVE_WITHIN_MS,
    () => new Refusal('request_timeout', 'The body must arrive within 30 seconds.'),
  );
  const bytes = Buffer.concat(chunks);
  if (bytes.length === 0) return {};
  if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(request.headers['content-type'] ?? '')) {
    throw new Refusal('unsupported_media_type', 'Send JSON, with Content-Type: application/json.');
  }
  return parseJson(bytes);
}

function parseJson(bytes: Uint8Array): Json {
  let value: Json;
  try {
    value = JSON.parse(utf8.decode(bytes)) as Json;
  } catch (error) {
    const cause = error instanceof SyntaxError ? messageOf(error) : 'it is not UTF-8';
    throw new Refusal('invalid_json', `The body is not valid JSON: ${cause.toWellFormed()}.`);
  }
  assertStorable(value, []);
  return value;
}

/** Refuses values that the event store could not give back unchanged. */
function assertStorable(value: Json, path: string[]): void {
  const refuse = (problem: string): never => {
    const field = path.join('.').toWellFormed().slice(0, 200) || 'The body';
    throw new Refusal('invalid_json', `${field} ${problem}.`);
  };
  if (typeof value === 'string' && !value.isWellFormed()) refuse('has half a surrogate pair');
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    refuse(`is beyond ±${Number.MAX_SAFE_INTEGER}, where JSON numbers lose digits`);
  }
  if (typeof value !== 'object' || value === null) return;
  if (path.length === MAX_DEPTH) refuse(`is nested more than ${MAX_DEPTH} levels deep`);
  for (const [key, child] of Object.entries(value)) {
    if (key === '__proto__') refuse('may not have a key named __proto__');
    if (!key.isWellFormed()) refuse('has a key with half a surrogate pair');
    path.push(key);
    assertStorable(child, path);
    path.pop();
  }
}
