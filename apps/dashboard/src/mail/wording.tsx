import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { translated } from '../ui/language.js';

type Mail = Schemas['MailView'];

export const WORDS = translated(
  {
    title: 'Mail',
    noneWithStatus: 'No mail has this status',
    noneYet: 'No mail yet',
    none: 'No mail',
    testHint: 'Pay a test payment with an e-mail address, and read its receipt here.',
    liveHint: 'A buyer who gives an address gets a receipt on paying.',
    erasedBuyer: 'An erased buyer',
    resending: 'Resending…',
    subject: 'Subject',
    nextAttempt: 'Next attempt',
    message: 'Message',
    erased: 'The message was erased with its buyer',
    private: 'Only the buyer can read this mail',
    privateHint: 'Its link opens all of their purchases.',
    attempts: 'Attempts',
    taken: 'The mail server took it.',
    notSent: 'The mail was not sent.',
    resend: 'Resend',
    resendTitle: 'Send this mail again?',
    notReallySent: 'In test mode nothing is really sent.',
    goesAgain: (kind: string, to: ReactNode): ReactNode => (
      <>
        “{kind}” goes to {to} once more.
      </>
    ),
    resendFailed: (why: ReactNode): ReactNode => <>The last resend failed. {why}</>,
    noServer: {
      live: (setting: ReactNode): ReactNode => (
        <>
          Your buyers get no mail, because this gateway has no mail server. Ask its operator to set{' '}
          {setting}.
        </>
      ),
      test: (setting: ReactNode): ReactNode => (
        <>
          In live mode your buyers will get no mail, because this gateway has no mail server. Ask
          its operator to set {setting}.
        </>
      ),
    },
    kinds: {
      receipt: 'Receipt',
      reissue: 'New link',
      edition: 'New edition',
      refund: 'Refund',
      trial: 'Trial started',
      renewal_coming: 'Renewal coming',
      renewal_due: 'Renewal due',
      subscription: 'Subscription',
      purchases: 'Find my purchases',
      key_replaced: 'Replaced key',
      hand_over: 'Handed over by the operator',
      low_stock: 'Low stock',
      terms: 'Terms changed',
      account_status: 'Account status',
      takedown: 'Takedown',
    } satisfies Record<Mail['kind'], string>,
    reasons: {
      sandbox: 'Test mail is never sent.',
      no_smtp_server: 'The gateway had no mail server.',
      buyer_erased: 'The buyer was erased.',
      link_expired: 'Its link expired before it could be sent.',
      no_address: 'Your account has no address. Set a support address in Settings.',
    } satisfies Record<NonNullable<Mail['reason']>, string>,
  },
  {
    title: '邮件',
    noneWithStatus: '没有该状态的邮件',
    noneYet: '暂无邮件',
    none: '暂无邮件',
    testHint: '填写邮箱并完成一笔测试付款，即可在这里查看收据邮件。',
    liveHint: '留了邮箱的买家会在付款后收到收据。',
    erasedBuyer: '已清除的买家',
    resending: '正在重发…',
    subject: '主题',
    nextAttempt: '下次尝试',
    message: '正文',
    erased: '正文已随买家数据一并清除',
    private: '这封邮件仅买家可见',
    privateHint: '其中的链接可打开该买家的全部订单。',
    attempts: '发送记录',
    taken: '邮件服务器已接收。',
    notSent: '邮件未能发出。',
    resend: '重发',
    resendTitle: '确定重发这封邮件？',
    notReallySent: '测试模式下不会真正发出。',
    goesAgain: (kind, to) => (
      <>
        “{kind}”将再次发送至 {to}。
      </>
    ),
    resendFailed: (why) => <>上一次重发失败。{why}</>,
    noServer: {
      live: (setting) => (
        <>网关未配置邮件服务器，买家收不到邮件。请联系网关管理员设置 {setting}。</>
      ),
      test: (setting) => (
        <>网关未配置邮件服务器，正式模式下买家将收不到邮件。请联系网关管理员设置 {setting}。</>
      ),
    },
    kinds: {
      receipt: '收据',
      reissue: '补发链接',
      edition: '新版本通知',
      refund: '退款通知',
      trial: '试用开始',
      renewal_coming: '续费提醒',
      renewal_due: '续费到期',
      subscription: '订阅通知',
      purchases: '查找我的订单',
      key_replaced: '卡密更换',
      hand_over: '网关管理员转交的问题',
      low_stock: '库存不足',
      terms: '费率或限额变更',
      account_status: '账户状态',
      takedown: '下架通知',
    },
    reasons: {
      sandbox: '测试邮件不会真正发出。',
      no_smtp_server: '当时网关未配置邮件服务器。',
      buyer_erased: '买家数据已清除。',
      link_expired: '邮件发出前，其中的链接已过期。',
      no_address: '你的账户没有邮箱地址。请在设置中填写客服邮箱。',
    },
  },
);
