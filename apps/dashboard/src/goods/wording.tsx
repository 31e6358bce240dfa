import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { numberText } from '../ui/formats.js';
import { translated } from '../ui/language.js';

export const WORDS = translated(
  {
    title: 'Goods',
    none: { any: 'No goods', intact: 'No intact goods', damaged: 'No damaged goods' },
    noneText: (link: (text: string) => ReactNode) => (
      <>The files that you upload for your {link('services')} are listed here.</>
    ),
    unnamed: (isUpload: boolean, start: string) =>
      `${isUpload ? 'Upload' : 'Fetched file'} ${start}`,
    file: 'File',
    size: 'Size',
    stored: 'Stored',
    checked: 'Last checked',
    problems: {
      changed: 'Its content has changed.',
      short: 'It is cut short.',
      long: 'It is longer than it was.',
      missing: 'It is missing.',
    } satisfies Record<Schemas['DamageView']['problem'], string>,
    refetching: 'It is being fetched again.',
    repair: 'Repair',
    repairTitle: (name: string) => `Repair “${name}”`,
    repairText:
      'Upload the very same file again. Its sales then go on, and waiting buyers’ links work.',
    chooseFile: 'Choose the file.',
    notTheSame: (chosen: string, name: string) =>
      `“${chosen}” is not the same file as “${name}”. To sell another file, edit the service.`,
    upload: 'Upload',
    delete: 'Delete',
    theFile: 'the file',
    deleteUpload: 'To sell this file again, you will have to upload it again. Receipts stay valid.',
    deleteFetched: 'Its next sale fetches it again. Receipts stay valid.',
    damaged: (count: number) =>
      `${count === 1 ? 'One of your files is' : `${numberText(count)} of your files are`} damaged in storage and cannot be downloaded.`,
    repairThem: (count: number): string => (count === 1 ? 'Repair it' : 'Repair them'),
  },
  {
    title: '文件',
    none: { any: '暂无文件', intact: '没有完好的文件', damaged: '没有损坏的文件' },
    noneText: (link) => <>你为{link('商品')}上传的文件会列在这里。</>,
    unnamed: (isUpload, start) => `${isUpload ? '上传的文件' : '获取的文件'} ${start}`,
    file: '文件',
    size: '大小',
    stored: '存入时间',
    checked: '上次检查',
    problems: {
      changed: '内容已改变。',
      short: '文件不完整。',
      long: '文件比原来长。',
      missing: '文件已丢失。',
    },
    refetching: '正在重新获取。',
    repair: '修复',
    repairTitle: (name) => `修复“${name}”`,
    repairText: '请重新上传完全相同的文件。之后销售会继续，等待中的买家的链接也会恢复。',
    chooseFile: '请选择文件。',
    notTheSame: (chosen, name) =>
      `“${chosen}”与“${name}”不是同一个文件。要出售其他文件，请编辑商品。`,
    upload: '上传',
    delete: '删除',
    theFile: '文件',
    deleteUpload: '要再次出售此文件，需要重新上传。收据仍然有效。',
    deleteFetched: '下次售出时会重新获取此文件。收据仍然有效。',
    damaged: (count) => `你有 ${numberText(count)} 个文件在存储中损坏，无法下载。`,
    repairThem: () => '去修复',
  },
);
