import { existsSync } from 'node:fs';
import { isJsonObject, type Json, type JsonObject, messageOf, OperatorError } from '#libs/kernel';
import { readText, STANDARD_INPUT } from '../client/read-text.js';

/** Any of these makes a bundle, so that one cannot shed its signature and pass as something less. */
const BUNDLE_FIELDS = ['issuer', 'summary', 'timeline', 'events', 'access_log', 'delivery'];
const EXPECTED = "a receipt's JWS, a delivery's JSON, a delivery's webhook or an evidence bundle";

/** What the user holds. `stated` is what stands beside the JWS unsigned, under the claims' names. */
export type ReceiptInput =
  | { kind: 'evidence'; bundle: JsonObject }
  | { kind: 'jws' | 'delivery' | 'webhook'; jws: string; stated: Record<string, Json | undefined> };

/** The argument is a file's name, `-`, or the thing itself. */
export async function readReceiptInput(argument: string | undefined): Promise<ReceiptInput> {
  if (argument === undefined && process.stdin.isTTY) {
    throw new OperatorError(`Give ${EXPECTED}: as a file, as the argument, or on standard input.`);
  }
  const given = argument ?? STANDARD_INPUT;
  if (/^\s*(\{|"?eyJ)/.test(given) && !existsSync(given))
    return parse(given.trim(), 'The argument');
  return parse(await readText(given), given === STANDARD_INPUT ? 'The input' : given);
}

function parse(text: string, name: string): ReceiptInput {
  // Mail wraps a long line, and `jq` without -r quotes it.
  const jws = /^"?(eyJ[\w.-]+)"?$/.exec(text.replace(/\s/g, ''))?.[1];
  if (jws) return { kind: 'jws', jws, stated: {} };
  if (/^<!doctype html/i.test(text)) {
    throw new OperatorError(`${name} is a web page, which anyone can edit. Give the JSON instead.`);
  }
  const document = text.startsWith('{') ? parseJson(text, name) : undefined;
  if (!isJsonObject(document)) throw new OperatorError(`${name} is not ${EXPECTED}.`);
  if (BUNDLE_FIELDS.some((field) => field in document))
    return { kind: 'evidence', bundle: document };
  if (typeof document.jws === 'string') {
    const { jws, delivered_at, checksum } = document;
    return { kind: 'jws', jws, stated: { delivered_at, checksum } };
  }
  if (!isJsonObject(document.data)) return fromDelivery('delivery', document, name);
  const { livemode = document.data.livemode } = document;
  const input = fromDelivery('webhook', document.data, name);
  // The body states its mode twice, and each has to be the signed one.
  if (livemode !== input.stated.livemode) input.stated.livemode = 'both modes';
  return input;
}

function fromDelivery(
  kind: 'delivery' | 'webhook',
  { id, status, goods, receipt, livemode }: JsonObject,
  name: string,
): Exclude<ReceiptInput, { kind: 'evidence' }> {
  if (!isJsonObject(receipt) || typeof receipt.jws !== 'string') {
    const isDelivery = typeof id === 'string' && id.startsWith('del_');
    throw new OperatorError(
      isDelivery
        ? `${name} has no receipt: the status of ${id} in it is ${JSON.stringify(status)}.`
        : `${name} is not ${EXPECTED}.`,
    );
  }
  const checksum = isJsonObject(goods) ? goods.checksum : undefined;
  const stated = { delivery_id: id, checksum, delivered_at: receipt.delivered_at, livemode };
  return { kind, jws: receipt.jws, stated };
}

function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's message may quote the text, and a delivery holds a link.
    const place = /line \d+ column \d+/.exec(messageOf(error))?.[0];
    throw new OperatorError(
      `${name} is not one whole JSON document${place ? `: see ${place}` : ''}. Use it as the gateway sent it.`,
    );
  }
}
