import type { ReactNode } from 'react';
import { translated } from '../ui/language.js';

export const WORDS = translated(
  {
    title: "Buyers' data",
    find: 'Export or erase a buyer',
    address: "The buyer's e-mail address",
    addressHint: "For sales that have no address, the payer's id.",
    erasures: 'Erasures',
    nobodyErased: 'Nobody has been erased',
    nobodyErasedHint: 'Each erasure is listed here, with no name.',
    erasure: 'Erasure',
    payments: 'Payments',
    requested: 'Requested',
    export: 'Export',
    erase: 'Erase',
    theBuyer: 'the buyer',
    whatStays:
      'Amounts and receipts stay. Their subscriptions end with the period that is paid for, and “Find my purchases” no longer knows them.',
    noneErased: "No payment was this buyer's. Check the spelling and the mode.",
    noAddress: 'Gave no address',
    allPayments: 'All their payments',
    exportOrErase: 'Export or erase',
    noPayment: {
      test: "No test payment is this buyer's.",
      live: "No live payment is this buyer's.",
    },
    whatGoes: {
      test: 'Their address, ids, metadata, downloads and mail are erased from all their test payments. This cannot be undone.',
      live: 'Their address, ids, metadata, downloads and mail are erased from all their live payments. This cannot be undone.',
    },
    erasedFrom: (count: number) => `Erased from ${count} ${count === 1 ? 'payment' : 'payments'}.`,
    erasingFrom: (count: number) =>
      `Being erased from ${count} ${count === 1 ? 'payment' : 'payments'}.`,
    inClear: (count: number) =>
      `Release 0.1.0 stored ${count} of them unencrypted. They are now hidden here, but the operator's event log still has the payer and the metadata.`,
    erasedAt: (time: ReactNode): ReactNode => <>Erased {time}</>,
  },
  {
    title: '买家数据',
    find: '导出或清除买家数据',
    address: '买家邮箱',
    addressHint: '没有留邮箱的交易，请填写付款人编号。',
    erasures: '清除记录',
    nobodyErased: '暂无清除记录',
    nobodyErasedHint: '每次清除都会记录在这里，不含买家身份。',
    erasure: '记录编号',
    payments: '付款笔数',
    requested: '申请时间',
    export: '导出',
    erase: '清除',
    theBuyer: '买家',
    whatStays:
      '金额和收据会保留。其订阅将在已付费的周期结束时终止，也无法再通过“查找我的订单”找回。',
    noneErased: '没有找到该买家的付款。请检查拼写和当前模式。',
    noAddress: '未留邮箱',
    allPayments: '查看全部付款',
    exportOrErase: '导出或清除',
    noPayment: { test: '测试模式下没有该买家的付款。', live: '正式模式下没有该买家的付款。' },
    whatGoes: {
      test: '将从该买家的所有测试付款中清除邮箱、编号、元数据、下载记录和邮件。此操作无法撤销。',
      live: '将从该买家的所有正式付款中清除邮箱、编号、元数据、下载记录和邮件。此操作无法撤销。',
    },
    erasedFrom: (count) => `已从 ${count} 笔付款中清除。`,
    erasingFrom: (count) => `正在从 ${count} 笔付款中清除。`,
    inClear: (count) =>
      `其中 ${count} 笔由 0.1.0 版本以明文存储。这里已不再显示，但网关的事件日志中仍留有付款人信息和元数据。`,
    erasedAt: (time) => <>已于 {time} 清除</>,
  },
);
