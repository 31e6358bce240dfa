import type { ReactNode } from 'react';
import { translated } from '../ui/language.js';

export const WORDS = translated(
  {
    title: 'Settings',
    support: 'Support contact',
    about: (name: ReactNode): ReactNode => (
      <>
        Buyers see this beside your name, {name}, on their pages and in their mail. It is the same
        in test and live mode. Leave a field empty to hide it.
      </>
    ),
    email: 'E-mail address',
    helpPage: 'Help page',
    helpPageHint: 'Such as https://shop.example/help',
    phone: 'Phone number',
    phoneHint: 'With the country code, for buyers abroad.',
    save: 'Save',
    saved: 'Saved',
  },
  {
    title: '设置',
    support: '客服联系方式',
    about: (name) => (
      <>
        买家会在页面和邮件中你的名称（{name}
        ）旁看到这些信息。测试模式和正式模式使用相同的信息。留空的项不会显示。
      </>
    ),
    email: '邮箱',
    helpPage: '帮助页面',
    helpPageHint: '例如 https://shop.example/help',
    phone: '电话号码',
    phoneHint: '请加上国家或地区代码，方便海外买家联系。',
    save: '保存',
    saved: '已保存',
  },
);
