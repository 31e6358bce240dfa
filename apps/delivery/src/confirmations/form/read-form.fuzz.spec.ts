import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import * as fc from 'fast-check';
import type { FastifyRequest } from 'fastify';
import { describe, expect } from 'vitest';
import { Refusal } from '#libs/kernel';
import { damaged, damagedText, fuzz } from '#testing/test-kit';
import { checkReport } from './check-report.js';
import { type FilePart, MAX_ATTACHMENTS, MAX_FIELDS } from './form.js';
import { readForm } from './read-form.js';

const REPORT = {
  payment_id: 'pi_1',
  type: 'digital',
  status: 'delivered',
  estimated_delivery_datetime: '2026/05/27 15:04:55 +0300',
  estimated_update_datetime: '2026-05-28',
  refundable: '1',
  details: '已送达',
  'shipping_address[email]': 'buyer@example.com',
};
const part = (disposition: string, content: string) =>
  `--edge\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`;
const MULTIPART = [
  part('name="attachments[0]"; filename="a.txt"\r\nContent-Type: text/plain', 'first\r\n--edg'),
  ...Object.entries(REPORT).map(([name, value]) => part(`name="${name}"`, value)),
  part('name="reason"\r\nContent-Type: text/plain; charset=utf-8', 'None'),
  part(`name="attachments[1]"; filename*=utf-8''b%20c.txt`, 'second'),
  '--edge--\r\n',
].join('');
const WORDS = [
  ...['&', '=', ';', '%ff', '%00', '--', '--edge', '\r\n--edge\r\n', '\r\n--edge--', '\r\n\r\n'],
  ...['; charset=', 'utf-16le', 'gbk', 'base64', '; filename=""', '; boundary=', '; name='],
];

interface Sent {
  type: string;
  body: Buffer;
  chunkBytes: number;
}

async function read({ type, body, chunkBytes }: Sent) {
  // A long body in tiny chunks would only be slow.
  const size = Math.max(chunkBytes, Math.ceil(body.length / 100));
  const chunks = [];
  for (let at = 0; at < body.length; at += size) chunks.push(body.subarray(at, at + size));
  const raw = Object.assign(Readable.from(chunks), { complete: true });
  const request = { headers: { 'content-type': type }, raw } as unknown as FastifyRequest;
  const files: (FilePart & { size: number })[] = [];
  const fields = await readForm(request, async (file, content) => {
    files.push({ ...file, size: (await buffer(content)).length });
  });
  return { fields, files, report: checkReport(fields, files, false) };
}

describe.each([
  ['application/x-www-form-urlencoded; charset=utf-8', new URLSearchParams(REPORT).toString()],
  ['multipart/form-data; boundary=edge', MULTIPART],
])('a form in %s', (type, text) => {
  fuzz('is read within its limits, as text that can be stored', () => {
    const body: Buffer = Buffer.from(text);
    const chunkBytes = fc.oneof(fc.constant(65_536), fc.integer({ min: 1, max: 300 }));
    return {
      samples: [{ type, body, chunkBytes: 65_536 }],
      inputs: fc.oneof(
        {
          weight: 4,
          arbitrary: fc.record({ type: fc.constant(type), body: damaged(body, WORDS), chunkBytes }),
        },
        {
          weight: 1,
          arbitrary: fc.record({
            type: damagedText(type, WORDS),
            body: fc.constant(body),
            chunkBytes,
          }),
        },
      ),
      runs: 300,
      parse: read,
      refusals: [Refusal],
      check({ fields, files, report }, sent) {
        expect(fields.length).toBeLessThanOrEqual(MAX_FIELDS);
        expect(files.length).toBeLessThanOrEqual(MAX_ATTACHMENTS);
        const names = files.flatMap(({ filename, contentType }) => [filename, contentType]);
        const kept = report.problems.length > 0 ? [] : [...Object.values(report.values), ...names];
        const shown = [...kept, ...report.problems, ...report.notices];
        expect(shown.filter((value) => !value.isWellFormed())).toEqual([]);
        if (sent.type === type && sent.body.equals(body)) {
          expect(report).toMatchObject({ problems: [], values: { details: REPORT.details } });
        }
      },
    };
  });
});
