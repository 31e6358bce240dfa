import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { NGINX_TOOLS, startNginx } from '../baselines/nginx.js';
import { compared, inRounds, reading, series } from '../figures.js';
import { MIB, type Row } from '../plan.js';
import { checksumOf, writeBigFile } from '../rig/big-file.js';
import { startGateway } from '../rig/gateway.js';
import { streamOf } from '../rig/http.js';
import { linkOf, Shop } from '../rig/shop.js';
import { peakResidentMib, residentMib, untilIdle } from '../rig/usage.js';

/** MiB a second, by curl's own clock. */
async function downloadRate(url: string, bytes: number): Promise<number> {
  const report = '%{http_code} %{size_download} %{time_total}';
  const args = ['--silent', '--noproxy', '*', '--output', '/dev/null', '--write-out', report, url];
  const [status, size, seconds] = (await promisify(execFile)('curl', args)).stdout.split(' ');
  assert.deepEqual([status, size], ['200', String(bytes)]);
  return bytes / MIB / Number(seconds);
}

export const DOWNLOAD: Row = {
  tools: { ...NGINX_TOOLS, curl: 'apt install curl' },
  async measure({ rounds, fileBytes }, folder) {
    const file = join(folder, 'goods');
    const checksum = await writeBigFile(file, fileBytes);
    await using nginx = await startNginx(folder);
    await using gateway = await startGateway({ ITPAY_DATA_DIR: join(folder, 'data') });
    await using shop = await Shop.open(gateway.url);
    // A first sale starts the threads that any gateway at work has.
    await shop.fulfil(await shop.paidPayment());
    await untilIdle(gateway.pid);
    const residentAtRest = residentMib(gateway.pid);
    await shop.post('/v1/goods', createReadStream(file));

    // Hashing would be the limit in a timed round, so the bytes are checked in one of their own.
    const checked = await shop.readyDelivery(await shop.paidPayment(), { checksum });
    assert.equal(await checksumOf(await streamOf(linkOf(checked))), checksum);
    await downloadRate(`${nginx.url}/goods`, fileBytes);

    const { ours, theirs, growth } = await inRounds(rounds, async () => {
      const ready = await shop.readyDelivery(await shop.paidPayment(), { checksum });
      await untilIdle(gateway.pid);
      let rate = 0;
      const peak = await peakResidentMib(gateway.pid, async () => {
        rate = await downloadRate(linkOf(ready), fileBytes);
      });
      assert.ok((await shop.receiver.next('delivery.delivered', ready.id)).receipt);
      await untilIdle(gateway.pid);
      const baseline = await downloadRate(`${nginx.url}/goods`, fileBytes);
      return { ours: rate, theirs: baseline, growth: peak - residentAtRest };
    });
    return [
      compared(
        'MiB/s',
        series(`Download ${fileBytes / MIB} MiB through a link`, ours),
        series('nginx with sendfile', theirs),
        { better: 'higher', floor: 0.5, aim: 0.95 },
      ),
      reading('Memory growth while downloading', 'MiB', growth),
    ];
  },
};
