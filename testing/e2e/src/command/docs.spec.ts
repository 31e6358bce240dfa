import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ERROR_STATUS } from '#libs/kernel';
import { REPOSITORY } from '../harness/index.js';

const read = (path: string) => readFileSync(join(REPOSITORY, path), 'utf8');

it('lists every error code with its status', () => {
  const rows = read('docs/merchant/api.md').matchAll(/^\| (\d{3}) +\| ([^|]+)\|/gm);
  const listed = [...rows].flatMap(([, status, codes]) =>
    codes!.match(/\w+/g)!.map((code) => [code, Number(status)]),
  );
  expect(Object.fromEntries(listed)).toEqual(ERROR_STATUS);
});

it('describes every setting', () => {
  const names = (text: string) => new Set(text.match(/ITPAY_[A-Z_]+/g));
  expect(names(read('docs/operator/operations.md') + read('docs/operator/cluster.md'))).toEqual(
    names(
      read('libs/runtime/settings/src/settings.ts') +
        read('libs/runtime/settings/src/cluster-settings.ts') +
        'ITPAY_TEST_EVENTSTORE_URL',
    ),
  );
});
