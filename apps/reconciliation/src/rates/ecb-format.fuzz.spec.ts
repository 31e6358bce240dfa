import * as fc from 'fast-check';
import { expect } from 'vitest';
import { Refusal } from '#libs/kernel';
import { damaged, fuzz } from '#testing/test-kit';
import { parseEcbFeed, UnreadableFeed } from './ecb-format.js';
import { publish } from './rates.decider.js';

const NOW = Date.parse('2026-05-27T12:00:00Z');
const FEED = `\uFEFF<?xml version="1.0" encoding="UTF-8"?>
<gesmes:Envelope xmlns:gesmes="http://www.gesmes.org/xml/2002-08-01"><Cube><Cube time='2026-05-27'>
<Cube currency='USD' rate='1.08'/><Cube currency='CNY' rate='7.6271'/>
</Cube><Cube time='2026-05-26'><Cube currency='USD' rate='1.07'/></Cube></Cube></gesmes:Envelope>`;
const WORDS = [
  ...[
    '<Cube>',
    '</Cube>',
    '<Cube/>',
    '<Cube>1</Cube>',
    " Cube='1'",
    '<time/>',
    '<time><a/></time>',
  ],
  ...[
    '<currency>1</currency>',
    '<rate>1e400</rate>',
    '<__proto__/>',
    '<!DOCTYPE a [',
    '<!--',
    '&a;',
  ],
];

fuzz('a feed gives a recent day and positive decimal rates', () => {
  const samples: Buffer[] = [Buffer.from(FEED), Buffer.from(FEED, 'utf16le')];
  return {
    samples,
    inputs: fc.oneof(
      { weight: 4, arbitrary: damaged(samples[0]!, WORDS) },
      { weight: 1, arbitrary: damaged(samples[1]!) },
    ),
    runs: 500,
    parse: (bytes) => publish(undefined, { source: 'feed', ...parseEcbFeed(bytes) }, NOW),
    refusals: [UnreadableFeed, Refusal],
    check([table]) {
      expect(table!.asOf).toMatch(/^2026-05-2\d$/);
      const rates = Object.entries(table!.rates).map(([code, rate]) => `${code} ${rate}`);
      expect(rates).not.toEqual([]);
      for (const rate of rates) expect(rate).toMatch(/^[A-Z]{3} (?=.*[1-9])\d+(\.\d+)?$/);
    },
  };
});
