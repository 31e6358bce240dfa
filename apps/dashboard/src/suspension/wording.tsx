import type { ReactNode } from 'react';
import { translated } from '../ui/language.js';

export const WORDS = translated(
  {
    status: {
      suspended:
        'The operator has suspended your account. You cannot take new payments or make changes, so those buttons are off. Buyers keep what they have paid for, and you can still refund and reissue. Ask the operator how to resume.',
      closed:
        'The operator has closed your account. It takes no more payments or changes, so those buttons are off. Buyers keep what they have paid for, and you can still refund and reissue.',
    },
    reason: (reason: ReactNode): ReactNode => <>Reason: {reason}</>,
    toExport: 'Export your data',
    yourData: 'Your data',
    aboutExport: (mode: string) =>
      `A ZIP archive of everything in ${mode}: services, files, payments, deliveries and the ledger. It holds buyers’ personal data, licence keys and unsold keys, so keep it safe. It holds no API keys or secrets.`,
    download: 'Download all data',
  },
  {
    status: {
      suspended:
        '网关管理员已暂停你的账户，你暂时无法收款或修改设置，相关按钮已停用。买家已购买的商品不受影响，你仍可退款和补发。如需恢复，请联系网关管理员。',
      closed:
        '网关管理员已关闭你的账户，今后无法再收款或修改设置，相关按钮已停用。买家已购买的商品不受影响，你仍可退款和补发。',
    },
    reason: (reason) => <>原因：{reason}</>,
    toExport: '导出你的数据',
    yourData: '你的数据',
    aboutExport: (mode) =>
      `将${mode}下的全部数据打包为压缩文件，包括商品、文件、付款、交付和账目。其中含有买家个人信息、许可证密钥和未售出的卡密，请妥善保管；不含 API 密钥等凭据。`,
    download: '下载全部数据',
  },
);
