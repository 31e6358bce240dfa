import type { OperatorResource } from '#libs/permissions';
import { textOf, translated } from '../../ui/language.js';

export const RESOURCES = translated<Record<OperatorResource, string>>(
  {
    merchants: 'Merchants',
    repairs: 'Repairs',
    money: 'Money',
    activity: 'Activity log',
    metrics: 'Metrics',
    installation: 'Installation',
    credentials: 'Credentials',
    tokens: 'Tokens',
  },
  {
    merchants: '商户',
    repairs: '故障处理',
    money: '资金',
    activity: '操作记录',
    metrics: '监控指标',
    installation: '时钟与签名密钥',
    credentials: '商户凭据',
    tokens: '令牌',
  },
);

export const WORDS = translated(
  {
    aToken: 'token',
    create: 'Create token',
    createTitle: 'Create a token',
    name: 'Name',
    nameHint: 'Whose it is, or what it is for. The activity log shows this name.',
    scopes: 'Scopes',
    scopesHint:
      'People also need to read Merchants, to open a merchant’s page. Credentials lets its holder sign in as any merchant.',
    everyHeld: 'Every scope that you have',
    needsScope: 'Give the token at least one scope.',
    expires: 'Expires (optional)',
    expiresHint: 'Left empty, it lasts as long as your own token, or until it is revoked.',
    addressesHint: 'Addresses or CIDR ranges, separated by commas. Empty keeps your own limits.',
    none: 'No named tokens',
    noneHint: 'Give each person or program a token of its own, with only the scopes that it needs.',
    token: 'Token',
    madeBy: 'Made by',
    adminToken: 'Admin token',
    never: 'Never',
    theToken: 'the token',
    revokeWarning: 'Every request with it fails from now on, and its console sessions end.',
    revokeOwn: 'You are signed in with this token, so you will be signed out.',
    scope: (scope: string) => {
      const [resource = '', access] = scope.split(':');
      return `${textOf(RESOURCES, resource)} (${access === 'read' ? 'read' : 'write'})`;
    },
  },
  {
    aToken: '令牌',
    create: '创建令牌',
    createTitle: '创建令牌',
    name: '名称',
    nameHint: '使用者或用途。操作记录中会显示此名称。',
    scopes: '权限范围',
    scopesHint: '打开商户页面需要“商户”的读取权限。拥有“商户凭据”权限的人可以登录任何商户的后台。',
    everyHeld: '你拥有的全部权限',
    needsScope: '请至少为令牌选择一项权限。',
    expires: '过期时间（选填）',
    expiresHint: '留空则与你自己的令牌同时过期，或一直有效直到被撤销。',
    addressesHint: 'IP 地址或 CIDR 网段，用逗号分隔。留空则沿用你自己的限制。',
    none: '暂无令牌',
    noneHint: '请为每个人或程序单独创建令牌，并只授予所需的权限。',
    token: '令牌',
    madeBy: '创建者',
    adminToken: '管理员令牌',
    never: '永不过期',
    theToken: '令牌',
    revokeWarning: '撤销后，使用该令牌的所有请求都会立即失败，其控制台登录也会失效。',
    revokeOwn: '你正在使用此令牌登录，撤销后将被退出。',
    scope: (scope) => {
      const [resource = '', access] = scope.split(':');
      return `${textOf(RESOURCES, resource)}（${access === 'read' ? '只读' : '读写'}）`;
    },
  },
);
