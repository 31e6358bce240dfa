import type { ShopWording } from './english.js';

export const CHINESE: ShopWording = {
  about: (seller) => `看看 ${seller} 出售的商品。`,
  testShop: '这是测试店铺，不会产生真实付款。',
  onSale: '在售商品',
  from: (price) => `${price} 起`,
  pages: '分页',
  pageOf: (page, pages) => `第 ${page} 页，共 ${pages} 页`,
  previous: '上一页',
  next: '下一页',
  empty: { title: '暂无在售商品', text: '请稍后再来看看。' },
  busy: { title: '店铺马上恢复', text: '本页面会自动重试。你已购买的商品不受影响。' },
  notFound: { title: '此地址没有店铺', text: '请检查链接是否完整，或向卖家索取新链接。' },
};
