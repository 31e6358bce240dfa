import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { existing, pause, SECOND_MS } from '#libs/kernel';
import { decryptEnvelope, generateRecipientKeys } from '#libs/protocol';
import { diskSeconds } from '../baselines/disk.js';
import { NGINX_TOOLS, startNginx } from '../baselines/nginx.js';
import { nobleSeconds } from '../baselines/noble.js';
import { compared, inRounds, percentile, reading, secondsFor, series } from '../figures.js';
import { MIB, type Row } from '../plan.js';
import { checksumOf, writeBigFile } from '../rig/big-file.js';
import { startGateway } from '../rig/gateway.js';
import { streamOf } from '../rig/http.js';
import type { Delivery } from '../rig/receiver.js';
import { linkOf, Shop } from '../rig/shop.js';
import { startSteadyReads } from '../rig/steady-reads.js';
import { peakResidentMib, residentMib, untilIdle } from '../rig/usage.js';

const READS_A_SECOND = 500;

export const ENCRYPTION: Row = {
  tools: NGINX_TOOLS,
  async measure({ rounds, fileBytes, seconds }, folder) {
    const file = join(folder, 'goods');
    const checksum = await writeBigFile(file, fileBytes);
    await using nginx = await startNginx(folder);
    await using gateway = await startGateway({ ITPAY_DATA_DIR: join(folder, 'data') });
    await using shop = await Shop.open(gateway.url);
    const { publicKey, privateKey } = generateRecipientKeys();
    await using reads = startSteadyReads(await shop.deliveryRead(), READS_A_SECOND);
    const p99During = async (work: Promise<unknown>): Promise<number> =>
      percentile(await reads.during(work), 0.99);
    await p99During(pause(seconds * SECOND_MS));
    const residentAtRest = residentMib(gateway.pid);

    /** Otherwise a round would share the machine with the freeing of the last one's file and memory. */
    const settle = async (): Promise<void> => {
      await untilIdle(gateway.pid);
      await promisify(execFile)('sync');
      await pause((seconds * SECOND_MS) / 2);
    };

    /** From the request to its `delivery.ready`. The payload is then decrypted and checked. */
    const encrypt = async (
      meanwhile?: (work: Promise<unknown>) => Promise<void>,
    ): Promise<{ seconds: number; peakMib: number }> => {
      const paymentId = await shop.paidPayment();
      const goods = { checksum, source_url: `${nginx.url}/goods` };
      const encryption = { algorithm: 'xchacha20-poly1305', public_key: publicKey };
      await settle();
      let ready: Delivery | undefined;
      const timed = secondsFor(async () => {
        ready = await shop.readyDelivery(paymentId, goods, {
          type: 'encrypted_payload',
          encryption,
        });
      });
      const peakMib = await peakResidentMib(gateway.pid, () =>
        Promise.all([timed, meanwhile?.(timed)]),
      );
      const delivery = existing(ready);
      const ephemeralPublicKey = existing(delivery.encryption?.ephemeral_public_key);
      const opener = { privateKey, ephemeralPublicKey, deliveryId: delivery.id };
      const plaintext = decryptEnvelope(opener, await streamOf(linkOf(delivery)));
      assert.equal(await checksumOf(plaintext), checksum);
      await shop.post(`/v1/deliveries/${delivery.id}/revoke`);
      return { seconds: await timed, peakMib };
    };

    const mib = fileBytes / MIB;
    const { ours, beside, growth, busy, idle, disk, theirs } = await inRounds(rounds, async () => {
      const alone = await encrypt();
      let busyMs = 0;
      const besideReads = await encrypt(async (work) => {
        busyMs = await p99During(work);
      });
      await settle();
      return {
        ours: mib / alone.seconds,
        beside: mib / besideReads.seconds,
        growth: alone.peakMib - residentAtRest,
        busy: busyMs,
        idle: await p99During(pause(seconds * SECOND_MS)),
        disk: mib / (await diskSeconds(file)),
        theirs: mib / (await nobleSeconds(file)),
      };
    });
    return [
      compared(
        'MiB/s',
        series(`Fetch, hash, encrypt and store ${mib} MiB`, ours),
        series("noble's one-shot XChaCha20-Poly1305 alone", theirs),
      ),
      compared(
        'ms',
        series('p99 of reads while the file is encrypted', busy),
        series('p99 of the same reads otherwise idle', idle),
      ),
      reading('Encryption beside those reads', 'MiB/s', beside),
      reading('The disk alone, writing and syncing as much', 'MiB/s', disk),
      reading('Memory growth while encrypting', 'MiB', growth),
    ];
  },
};
