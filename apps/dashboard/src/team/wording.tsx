import type { ReactNode } from 'react';
import type { Role } from '#libs/permissions';
import { translated } from '../ui/language.js';

export const ROLE_NAMES = translated<Record<Role, string>>(
  { owner: 'Owner', developer: 'Developer', support: 'Support', accountant: 'Accountant' },
  { owner: '所有者', developer: '开发者', support: '客服', accountant: '财务' },
);

export const ROLE_POWERS = translated<Record<Role, string>>(
  {
    owner: 'Everything, with the team, the payment channels and withdrawals.',
    developer: 'Services, goods, sales, webhooks and API keys. Not the books or the team.',
    support: "Looks up sales, refunds, reissues and handles buyers' data. Makes no API keys.",
    accountant: 'Reads sales, and keeps the books. Sees no goods.',
  },
  {
    owner: '全部权限，包括管理团队、支付渠道和提现。',
    developer: '管理商品、文件、交易、Webhook 和 API 密钥，不能对账或管理团队。',
    support: '查询交易、退款、补发及处理买家数据，不能创建 API 密钥。',
    accountant: '查看交易并对账，不能查看交付内容。',
  },
);

export const WORDS = translated(
  {
    title: 'Team',
    bothModes: 'Test mode and live mode have the same members.',
    roles: 'Roles',
    firstOwner: 'First owner',
    you: '(you)',
    role: 'Role',
    twoStep: 'Two-step sign-in',
    isRequired: 'Every member must use it.',
    isOptional: 'Each member chooses whether to use it.',
    require: 'Require it',
    requireWarning: 'Any member who lacks it, you too, must turn it on before doing anything else.',
    makeOptional: 'Make it optional',
    optionalWarning: 'Members who have it keep it, until they turn it off.',
    on: 'On',
    off: 'Off',
    lastSignIn: 'Last sign-in',
    never: 'Never',
    invite: 'Invite a member',
    sendInvitation: 'Invite',
    email: 'E-mail address',
    name: 'Name (optional)',
    mailed: (email: string) => `The invitation is on its way to ${email}. It works for 7 days.`,
    notMailed: (email: string) =>
      `This gateway sends no mail, so give this link to ${email} yourself. It works for 7 days.`,
    aLink: 'link',
    resend: 'Invite again',
    resendTitle: (who: string) => `Invite ${who} again?`,
    resendWarning: 'The earlier link will stop working.',
    edit: 'Edit',
    editTitle: (who: string) => `Edit ${who}`,
    save: 'Save',
    ownRole: 'This is you. If you stop being an owner, only another owner can undo that.',
    remove: 'Remove',
    theMember: 'the member',
    removeWarning: 'They are signed out at once.',
    outlasts: (activity: ReactNode): ReactNode => (
      <>
        The API keys and webhook endpoints that they made go on working. Look through {activity} in
        both modes, and rotate or delete those.
      </>
    ),
    theirActivity: 'their activity',
    withdrawWarning: 'Their invitation will stop working.',
    resetTwoStep: 'Reset two-step',
    resetTitle: (who: string) => `Reset the two-step sign-in of “${who}”?`,
    resetWarning:
      'They are signed out, and can then sign in with their password alone. First make sure that it is really them who asks.',
  },
  {
    title: '团队',
    bothModes: '测试模式和正式模式的成员相同。',
    roles: '角色说明',
    firstOwner: '首位所有者',
    you: '（你）',
    role: '角色',
    twoStep: '两步验证',
    isRequired: '所有成员都必须开启。',
    isOptional: '由各成员自行决定是否开启。',
    require: '要求全员开启',
    requireWarning: '尚未开启的成员（包括你自己）必须先开启，才能进行其他操作。',
    makeOptional: '改为可选',
    optionalWarning: '已开启的成员不受影响，可自行关闭。',
    on: '已开启',
    off: '未开启',
    lastSignIn: '最近登录',
    never: '从未登录',
    invite: '邀请成员',
    sendInvitation: '邀请',
    email: '邮箱',
    name: '姓名（选填）',
    mailed: (email) => `邀请邮件正在发往 ${email}，7 天内有效。`,
    notMailed: (email) => `本网关不发送邮件，请自行将此链接交给 ${email}，7 天内有效。`,
    aLink: '链接',
    resend: '重新邀请',
    resendTitle: (who) => `重新邀请 ${who}？`,
    resendWarning: '之前的链接将失效。',
    edit: '编辑',
    editTitle: (who) => `编辑 ${who}`,
    save: '保存',
    ownRole: '这是你自己。放弃所有者角色后，只有其他所有者才能为你恢复。',
    remove: '移除',
    theMember: '成员',
    removeWarning: '该成员会立即退出登录。',
    outlasts: (activity) => (
      <>其创建的 API 密钥和 Webhook 端点仍然有效。请在两种模式下查看{activity}，并轮换或删除。</>
    ),
    theirActivity: '其操作记录',
    withdrawWarning: '发出的邀请将失效。',
    resetTwoStep: '重置两步验证',
    resetTitle: (who) => `确定重置“${who}”的两步验证？`,
    resetWarning: '该成员会退出登录，之后仅凭密码即可登录。请先确认是其本人提出的请求。',
  },
);
