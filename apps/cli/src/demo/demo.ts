import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generateRecipientKeys } from '#libs/protocol';
import { readSettings } from '#libs/runtime/settings';
import { createLogger } from '../serve/logger.js';
import { startGateway } from '../serve/start-gateway.js';
import { describeFile, writeSample } from './goods-file.js';
import { check, heading, note } from './output.js';
import { Sale, setUpMerchant } from './sale.js';
import { MerchantServer } from './merchant-server.js';

const ADMIN_TOKEN = `demo_${crypto.randomUUID()}`;

/** Sells the file on a throwaway gateway. Rejects at the first check that fails. */
export async function demo(path: string | undefined): Promise<void> {
  using folder = mkdtempDisposableSync(join(tmpdir(), 'itpay-demo-'));
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => {
      folder.remove();
      process.exit(130);
    });
  }
  const file = await describeFile(path ?? (await writeSample(folder.path)));
  heading(`Selling ${file.name}`);
  note(`${file.size.toLocaleString('en')} bytes, SHA-256 ${file.checksum}`);

  // The caller's own ITPAY_* settings are left out: they may point at real data.
  const settings = readSettings({
    ITPAY_PORT: '0',
    ITPAY_DATA_DIR: join(folder.path, 'data'),
    ITPAY_ADMIN_TOKEN: ADMIN_TOKEN,
    ITPAY_OUTBOUND_PUBLIC: 'false',
    ITPAY_MAX_GOODS_BYTES: String(Math.max(1, file.size)),
    ITPAY_SHUTDOWN_SECONDS: '1',
  });
  await using running = new AsyncDisposableStack();
  const server = running.use(await MerchantServer.open(file));
  const gateway = running.adopt(await startGateway(settings, createLogger('error')), (g) =>
    g.stop(),
  );
  note(`A throwaway gateway at ${gateway.url}, and a shop at ${server.url}`);

  heading('The merchant signs up');
  const merchant = await setUpMerchant(gateway.url, ADMIN_TOKEN, server, file);

  heading('Sale 1: a signed link to an upload');
  const linked = await Sale.pay(merchant, server, file);
  await linked.deliver({ type: 'signed_url' });
  await linked.download();
  await linked.checkReceipt();
  await linked.expectGone('A second use', 'delivery_already_consumed');

  heading("Sale 2: an encrypted payload, fetched from the shop's server");
  const { publicKey, privateKey } = generateRecipientKeys();
  const encrypted = await Sale.pay(merchant, server, file);
  await encrypted.deliver({ type: 'encrypted_payload', publicKey, sourceUrl: server.goodsUrl });
  await encrypted.download(privateKey);
  await encrypted.checkReceipt();
  await encrypted.expectGone('A second use', 'delivery_already_consumed');

  heading('Sale 3: revoked before the buyer downloads');
  const revoked = await Sale.pay(merchant, server, file);
  await revoked.deliver({ type: 'signed_url' });
  await revoked.revoke();
  await revoked.expectGone('The revoked link', 'delivery_revoked');

  heading('Webhooks');
  check(server.rejected === 0, `All ${server.events.length} had a valid signature`);
  heading('Every check passed.');
}
