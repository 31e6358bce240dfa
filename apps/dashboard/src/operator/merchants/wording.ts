import { translated } from '../../ui/language.js';

export const TABS = translated(
  {
    overview: 'Overview',
    money: 'Money',
    catalogue: 'Services and files',
    members: 'Members',
    activity: 'Activity',
  },
  {
    overview: '概览',
    money: '资金',
    catalogue: '商品与文件',
    members: '成员',
    activity: '操作记录',
  },
);

export const WORDS = translated(
  {
    merchant: 'Merchant',
    tabs: 'About this merchant',
    noSuchMerchant: 'There is no merchant with this id',
    email: 'E-mail address',
    support: 'Contact for buyers',
    none: 'No merchants yet',
  },
  {
    merchant: '商户',
    tabs: '商户信息',
    noSuchMerchant: '没有这个商户号',
    email: '邮箱',
    support: '买家联系方式',
    none: '还没有商户',
  },
);
