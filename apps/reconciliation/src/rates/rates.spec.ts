import { describe, expect, it } from 'vitest';
import { RATES_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { parseEcbFeed } from './ecb-format.js';
import { publish } from './rates.decider.js';

const given = deciderSpec((tables, event) => RATES_FOLD.evolve(tables, event));
const NOW = Date.parse('2026-05-27T12:00:00Z');
const FEED = `<?xml version="1.0" encoding="UTF-8"?>
<gesmes:Envelope xmlns:gesmes="http://www.gesmes.org/xml/2002-08-01"><Cube><Cube time='2026-05-27'>
<Cube currency='USD' rate='1.08'/><Cube currency='CNY' rate='7.6271'/><Cube currency='HRK' rate='7.5'/>
</Cube></Cube></gesmes:Envelope>`;

const fed = {
  type: 'FxRatesPublished',
  source: 'feed',
  base: 'EUR',
  rates: { USD: '1.08', CNY: '7.6271' },
  asOf: '2026-05-27',
};
const take = (xml: string, encoding?: BufferEncoding) => (tables: any) =>
  publish(tables, { source: 'feed', ...parseEcbFeed(Buffer.from(xml, encoding)) }, NOW);

describe('the feed', () => {
  it.each(['utf8', 'utf16le'] as const)(
    'is read in %s, without withdrawn currencies',
    (encoding) => {
      const tables = given()
        .when(take(`\uFEFF${FEED}`, encoding))
        .thenEmits(fed);
      expect(tables.feed.rates).toEqual(fed.rates);
    },
  );

  it('is appended only when it is new', () => {
    given(fed).when(take(FEED)).thenNothing();
    given(fed)
      .when(take(FEED.replace('05-27', '05-26')))
      .thenNothing();
  });

  it.each([
    [FEED.slice(0, -30), 'not well-formed'],
    ['<html><body>Sign in</body></html>', 'has no rates'],
    [FEED.replace('<Cube>', '<Cube Cube="1"/><Cube>'), 'has no rates'],
    [FEED.replace(" time='2026-05-27'>", '><time><a/></time>'), 'has no rates'],
    [FEED.replace('<Cube>', '<Cube><__proto__/>'), 'not well-formed'],
    [FEED.replace('1.08', '1,08'), 'rates.USD must be a decimal'],
    [FEED.replace('1.08', '0'), 'rates.USD must be a decimal'],
    [FEED.replace('CNY', 'USD'), 'given once'],
    [FEED.replace('05-27', '02-30'), 'must be a date'],
    [FEED.replace('05-27', '05-19'), 'last 7 days'],
    [FEED.replace('05-27', '05-29'), 'future'],
  ])('is refused whole, with the cause (%#)', (xml, cause) =>
    expect(() => take(xml)(undefined)).toThrow(cause),
  );
});
