import { join } from 'node:path';
import { BARE_ROUTE, startBareRoute } from '../baselines/bare-route.js';
import { compared, inRounds, series } from '../figures.js';
import type { Row } from '../plan.js';
import { startGateway } from '../rig/gateway.js';
import { Shop } from '../rig/shop.js';
import { requestRate, WRK_TOOLS } from '../rig/wrk.js';

export const READS: Row = {
  tools: WRK_TOOLS,
  async measure({ rounds, seconds }, folder) {
    await using bare = await startBareRoute(seconds, folder);
    await using gateway = await startGateway({ ITPAY_DATA_DIR: join(folder, 'data') });
    await using shop = await Shop.open(gateway.url);
    const read = await shop.deliveryRead();
    const readRate = (): Promise<number> => requestRate(read, seconds, folder);
    await readRate();

    const { ours, theirs } = await inRounds(rounds, async () => ({
      ours: await readRate(),
      theirs: await bare.rate(),
    }));
    return [
      compared(
        'a second',
        series('Read a delivery, authenticated', ours),
        series(BARE_ROUTE, theirs),
        { better: 'higher', floor: 0.5, aim: 0.8 },
      ),
    ];
  },
};
