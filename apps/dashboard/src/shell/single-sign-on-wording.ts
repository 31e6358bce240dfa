import { translated } from '../ui/language.js';

export const WORDS = translated(
  {
    signIn: 'Sign in with single sign-on',
    anotherAccount: 'Use another account',
    otherwise: { operator: 'Or use a token.', dashboard: 'Or use your password.' },
  },
  {
    signIn: '使用单点登录',
    anotherAccount: '换一个账号',
    otherwise: { operator: '也可以使用令牌登录。', dashboard: '也可以使用密码登录。' },
  },
);

/** By the `sso_error` with which the gateway sends the browser back. */
export const FAILURES = translated(
  {
    not_enabled: 'Single sign-on is not set up here. Sign in below.',
    expired:
      'That sign-in took too long, was already used, or began in another browser. Try again.',
    denied: 'The sign-in was cancelled or refused at your identity provider.',
    unverified:
      'Your identity provider has not verified your e-mail address. Verify it there, then try again.',
    not_allowed:
      'That account has no access here. Use another, or ask whoever manages access to add you.',
    invitation_expired: 'Your invitation has expired. Ask an owner to send it again.',
    too_many: 'There have been too many sign-ins from your address. Try again in a minute.',
    provider_down: 'The gateway cannot reach the identity provider. Try again, or sign in below.',
    provider_error:
      'The gateway could not accept the identity provider’s answer. Its log tells the operator why.',
    unavailable: 'The gateway cannot sign you in just now. Try again in a moment.',
  },
  {
    not_enabled: '这里没有启用单点登录，请在下方登录。',
    expired: '这次登录已超时、已使用过，或是在其他浏览器中发起的。请重试。',
    denied: '登录已在身份提供方处被取消或拒绝。',
    unverified: '身份提供方尚未验证你的邮箱。请先在那里完成验证，然后重试。',
    not_allowed: '该账号没有访问权限。请换一个账号，或请管理员为你开通。',
    invitation_expired: '邀请已过期，请联系所有者重新发送。',
    too_many: '来自你的 IP 地址的登录次数过多，请一分钟后重试。',
    provider_down: '网关无法连接身份提供方。请重试，或在下方登录。',
    provider_error: '网关无法接受身份提供方的应答，管理员可在网关日志中查看原因。',
    unavailable: '网关暂时无法完成登录，请稍后重试。',
  },
);
