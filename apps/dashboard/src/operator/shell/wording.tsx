import type { ReactNode } from 'react';
import { translated } from '../../ui/language.js';

export const MENU = translated(
  {
    problems: 'Problems',
    merchants: 'Merchants',
    money: 'Money',
    withdrawals: 'Withdrawals',
    fees: 'Fees',
    rates: 'Exchange rates',
    access: 'Access',
    tokens: 'Tokens',
    activity: 'Activity',
  },
  {
    problems: '待处理问题',
    merchants: '商户',
    money: '资金',
    withdrawals: '提现',
    fees: '手续费',
    rates: '汇率',
    access: '权限与审计',
    tokens: '令牌',
    activity: '操作记录',
  },
);

export const WORDS = translated(
  {
    console: 'Operator’s console',
    token: 'Token',
    tokenHint: (setting: ReactNode): ReactNode => (
      <>A token of your own, or the gateway’s admin token ({setting}).</>
    ),
    unknownToken: 'The gateway does not know this token. A merchant’s API key does not work here.',
    toDashboard: 'Merchants sign in to the dashboard',
    sessionEnded: 'Your session has ended. Sign in to go on from this page.',
    signedInAs: (name: ReactNode): ReactNode => <>Signed in as {name}</>,
    adminToken: 'Admin token',
    notAllowed: 'You may not see this page',
    needsScope: (scope: string) => `It needs the scope ${scope}`,
    noPages: 'Your scopes open no page of the console',
    askForScope: 'Ask another operator for more scopes, or sign out and use another token.',
    toStart: 'Go to the first page',
  },
  {
    console: '运营控制台',
    token: '令牌',
    tokenHint: (setting) => <>你自己的令牌，或网关的管理员令牌（{setting}）。</>,
    unknownToken: '令牌无效。商户的 API 密钥不能用于登录控制台。',
    toDashboard: '商户请登录商户后台',
    sessionEnded: '登录已失效。重新登录后可从当前页面继续。',
    signedInAs: (name) => <>当前身份：{name}</>,
    adminToken: '管理员令牌',
    notAllowed: '无权查看此页面',
    needsScope: (scope) => `需要 ${scope} 权限`,
    noPages: '你的权限不包含控制台的任何页面',
    askForScope: '请向其他管理员申请权限，或退出后换用其他令牌。',
    toStart: '返回首页',
  },
);
