// Preloaded into an unbundled gateway, it holds crypto-worker's consumer at the first delivery until SIGUSR2.
import { once } from 'node:events';
import { GoodsShelf } from '../../../../dist/apps/crypto-worker/src/goods/goods-shelf.js';

const released = once(process, 'SIGUSR2');
const { uploaded } = GoodsShelf.prototype;

GoodsShelf.prototype.uploaded = async function (goods) {
  await released;
  return uploaded.call(this, goods);
};
