import { translated } from '../../ui/language.js';

export const WORDS = translated(
  {
    suspend: 'Suspend',
    askSuspend: (name: string) => `Suspend “${name}”?`,
    aboutSuspend:
      'New payments and changes stop at once, in both modes. Refunds and goods that are paid for go on. The merchant is told.',
    resume: 'Resume',
    askResume: (name: string) => `Resume “${name}”?`,
    aboutResume: 'Its links and shop open again, and the renewals that were held back are billed.',
    changeReason: 'Change the reason',
    close: 'Close account',
    askClose: (name: string) => `Close “${name}” for good?`,
    aboutClose:
      'This cannot be undone. It takes no more payments, and subscriptions end with their paid periods. Nothing is deleted, and what is owed stays owed.',
    typeId: 'Type the merchant’s ID to confirm',
    wrongId: 'That is not this merchant’s ID.',
    reason: 'Reason',
    reasonHint: 'Optional. The merchant sees it, and buyers do not.',
    account: 'Account',
    statuses: { active: 'Active', suspended: 'Suspended', closed: 'Closed' },
    since: 'Since',
    export: 'Export data',
  },
  {
    suspend: '暂停',
    askSuspend: (name) => `暂停“${name}”？`,
    aboutSuspend:
      '两种模式下的新付款和修改都会立即停止，退款和已付款商品不受影响。商户会收到通知。',
    resume: '恢复',
    askResume: (name) => `恢复“${name}”？`,
    aboutResume: '付款链接和店铺将重新开放，暂缓的续费账单也会发出。',
    changeReason: '修改原因',
    close: '关闭账户',
    askClose: (name) => `永久关闭“${name}”？`,
    aboutClose:
      '此操作无法撤销。该商户将无法再收款，订阅在已付费周期结束后终止。数据不会删除，欠款依然有效。',
    typeId: '输入商户 ID 以确认',
    wrongId: '这不是该商户的 ID。',
    reason: '原因',
    reasonHint: '选填。商户可见，买家不可见。',
    account: '账户',
    statuses: { active: '正常', suspended: '已暂停', closed: '已关闭' },
    since: '变更时间',
    export: '导出数据',
  },
);
