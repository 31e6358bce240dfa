import { unzipSync } from 'fflate';
import type { TestGateway } from './gateway.js';
import type { TestMerchant } from './merchant.js';

/** What the operator can do to that merchant's status. */
export function operatorOf(
  { admin }: Pick<TestGateway, 'admin'>,
  { account }: Pick<TestMerchant, 'account'>,
) {
  const path = `/v1/admin/merchants/${account.id}`;
  const action = (name: string) => (reason?: string) =>
    admin.ok('POST', `${path}/${name}`, reason === undefined ? undefined : { reason });
  return { path, suspend: action('suspend'), resume: action('resume'), close: action('close') };
}

/** An export, unpacked by another library than the one that packed it. */
export function unpackExport(zip: Uint8Array) {
  const files = unzipSync(zip);
  const text = (name: string) => Buffer.from(files[name]!).toString();
  return {
    files,
    json: (name: string) => JSON.parse(text(name)),
    rows: (name: string): any[] =>
      text(name)
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
    allText: Object.keys(files).map(text).join('\n'),
  };
}
