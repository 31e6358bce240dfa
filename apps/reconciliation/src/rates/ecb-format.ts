import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { DateTime } from 'luxon';
import { z } from 'zod';
import { encodingOf, messageOf } from '#libs/kernel';
import { isCurrency } from '#libs/money';
import type { Quotation } from './rates.decider.js';

const EXPECTED = 'Expected Envelope/Cube/Cube/Cube, as in eurofxref-daily.xml';

// The format gives one name to three levels: all days, one day, and one rate.
const RATE = z.object({ currency: z.string(), rate: z.unknown().optional() });
const DAY = z.object({ time: z.string().default(''), Cube: z.array(RATE).default([]) });
const FEED = z.object({ Envelope: z.object({ Cube: z.array(z.object({ Cube: z.array(DAY) })) }) });

export class UnreadableFeed extends Error {
  override readonly name = 'UnreadableFeed';
}

const PARSER = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '',
  removeNSPrefix: true,
  processEntities: false,
  isArray: (name) => name === 'Cube',
});

/** The newest day of a file such as the ECB's eurofxref-daily.xml. Throws `UnreadableFeed`. */
export function parseEcbFeed(bytes: Uint8Array): Quotation {
  const feed = FEED.safeParse(parseXml(new TextDecoder(encodingOf(bytes)).decode(bytes).trim()));
  const days = (feed.data?.Envelope.Cube ?? []).flatMap(({ Cube }) => Cube).map(readDay);
  const newest = days.sort((a, b) => a.asOf.localeCompare(b.asOf)).at(-1);
  if (!newest?.quotes.length) throw new UnreadableFeed(`The feed has no rates. ${EXPECTED}`);
  return newest;
}

function parseXml(xml: string): unknown {
  // The parser alone would accept a file that was cut short.
  // oxlint-disable-next-line typescript/no-deprecated -- Its successor is a package of its own.
  const verdict = XMLValidator.validate(xml);
  if (verdict !== true) {
    throw new UnreadableFeed(
      `The feed is not well-formed XML, at line ${verdict.err.line}: ${verdict.err.msg.slice(0, 200)}`,
    );
  }
  try {
    return PARSER.parse(xml);
  } catch (error) {
    throw new UnreadableFeed(`The feed is not well-formed XML: ${messageOf(error).slice(0, 200)}`);
  }
}

function readDay({ time, Cube: rates }: z.infer<typeof DAY>): Quotation {
  if (!DateTime.fromFormat(time, 'yyyy-MM-dd', { zone: 'utc' }).isValid) {
    throw new UnreadableFeed(
      `The feed's time must be a date such as 2026-05-27, not "${time.slice(0, 32)}"`,
    );
  }
  const quotes = rates
    .map(({ currency, rate }): [string, unknown] => [currency, rate])
    // A code that ISO 4217 has just added or withdrawn must not cost all the other rates.
    .filter(([currency]) => isCurrency(currency) || !/^[A-Z]{3}$/.test(currency));
  return { base: 'EUR', quotes, asOf: time };
}
