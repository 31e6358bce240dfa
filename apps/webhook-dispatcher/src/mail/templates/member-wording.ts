import type { SecurityChange } from '#libs/contracts';
import type { Role } from '#libs/permissions';

type Message = [title: string, text: string];

export const MEMBER_ENGLISH = {
  merchant: 'Merchant',
  role: 'Role',
  roles: {
    owner: 'Owner',
    developer: 'Developer',
    support: 'Support',
    accountant: 'Accountant',
  } satisfies Record<Role, string>,
  until: 'Link works until',
  invitation: {
    subject: (merchant: string): string => `Join ${merchant} on ItPay`,
    title: 'You are invited',
    text: "Accept to choose a password for this merchant's dashboard.",
    action: 'Accept the invitation',
    footnote: 'The link works once. If you do not know this merchant, ignore this mail.',
  },
  reset: {
    subject: 'Reset your ItPay password',
    title: 'Reset your password',
    text: 'Someone asked for a new password for this address.',
    action: 'Choose a new password',
    footnote: 'The link works once. If you did not ask, ignore this mail: nothing has changed.',
  },
  newOwner: {
    subject: 'Your team has a new owner (ItPay)',
    title: 'Your team has a new owner',
    text: 'An owner can do everything, and can remove the other owners.',
    action: 'Review the team',
    footnote:
      'If you did not expect this, remove them, and see in Activity which member or key let them in.',
  },
  review: 'Review your security',
  unexpected: 'If you did not expect this, change your password and tell an owner at once.',
  openDashboard: 'Open the dashboard',
  unexpectedOfTeam: "If you did not expect this, tell an owner or the gateway's operator at once.",
  changes: {
    password_changed: ['Your password was changed', 'Your other sessions have ended.'],
    totp_enabled: ['Two-step sign-in is on', 'Signing in now also needs a code from your app.'],
    totp_disabled: ['Two-step sign-in is off', 'Signing in no longer needs a code.'],
    totp_reset: [
      'Your two-step sign-in was reset',
      'An owner or the operator turned it off, and your sessions have ended. Sign in and set it up again.',
    ],
    recovery_codes_replaced: ['You have new recovery codes', 'The old ones no longer work.'],
    recovery_code_used: ['A recovery code was used', 'That code will not work again.'],
    second_factor_locked: [
      'Too many wrong codes',
      "Someone passed the first step of signing in as you, and then gave wrong codes. Your app's codes are refused for a while. A recovery code still works.",
    ],
    role_changed: ['Your role was changed', 'The Team page shows your new role.'],
    removed: ['You were removed from the team', 'You can no longer sign in to this merchant.'],
  } satisfies Record<SecurityChange, Message>,
};

export const MEMBER_CHINESE: typeof MEMBER_ENGLISH = {
  merchant: '商户',
  role: '角色',
  roles: { owner: '所有者', developer: '开发者', support: '客服', accountant: '财务' },
  until: '链接有效期至',
  invitation: {
    subject: (merchant) => `邀请你在 ItPay 加入 ${merchant}`,
    title: '你收到了一份邀请',
    text: '接受邀请后，即可为该商户的后台设置密码。',
    action: '接受邀请',
    footnote: '链接只能使用一次。如果你不认识该商户，请忽略此邮件。',
  },
  reset: {
    subject: '重置你的 ItPay 密码',
    title: '重置密码',
    text: '有人为此邮箱申请了新密码。',
    action: '设置新密码',
    footnote: '链接只能使用一次。如果不是你本人申请，请忽略此邮件，密码不会改变。',
  },
  newOwner: {
    subject: '你的团队有了新的所有者（ItPay）',
    title: '你的团队有了新的所有者',
    text: '所有者拥有全部权限，也可以移除其他所有者。',
    action: '查看团队',
    footnote: '如果你不知情，请将其移除，并在操作记录中查看是哪位成员或哪个密钥所为。',
  },
  review: '查看安全设置',
  unexpected: '如果你不知情，请立即修改密码并告知所有者。',
  openDashboard: '打开商户后台',
  unexpectedOfTeam: '如果你不知情，请立即告知所有者或网关运营方。',
  changes: {
    password_changed: ['你的密码已修改', '你的其他会话已退出。'],
    totp_enabled: ['两步验证已开启', '今后登录还需要输入验证器应用中的验证码。'],
    totp_disabled: ['两步验证已关闭', '登录不再需要验证码。'],
    totp_reset: [
      '你的两步验证已被重置',
      '所有者或运营方关闭了它，你的会话均已退出。请登录后重新设置。',
    ],
    recovery_codes_replaced: ['你有了新的恢复码', '旧的恢复码已失效。'],
    recovery_code_used: ['一个恢复码已被使用', '该恢复码不能再次使用。'],
    second_factor_locked: [
      '验证码错误次数过多',
      '有人以你的身份通过了登录的第一步，随后多次输错验证码。应用中的验证码暂时无法使用，恢复码仍然有效。',
    ],
    role_changed: ['你的角色已变更', '可在团队页面查看你的新角色。'],
    removed: ['你已被移出团队', '你不能再登录该商户。'],
  },
};
