import { translated } from '../../ui/language.js';

export const WORDS = translated(
  {
    title: 'Members',
    signInLink: 'Sign-in link',
    linkTitle: (who: string) => `Make a sign-in link for ${who}?`,
    makeLink: 'Make the link',
    linkWarning:
      "Whoever opens it sets this member's password, so first make sure who is asking. It works once, for a day, and does not replace two-step sign-in.",
    aLink: 'link',
  },
  {
    title: '成员',
    signInLink: '登录链接',
    linkTitle: (who) => `为 ${who} 生成登录链接？`,
    makeLink: '生成链接',
    linkWarning:
      '打开链接的人可以设置该成员的密码，请先核实对方身份。链接一天内有效，仅可使用一次，且不能代替两步验证。',
    aLink: '链接',
  },
);
