import { translated } from '../../ui/language.js';

export const WORDS = translated(
  {
    services: 'Services',
    files: 'Files',
    file: 'File',
    size: 'Size',
    unnamed: 'Unnamed file',
    notStored: 'Not stored',
    everything: 'Everything',
    noServices: 'No services here',
    noFiles: 'No files here',
    tryOthers: 'Try the other mode, or another filter.',
    takeDown: 'Take down',
    restore: 'Restore',
    reasonHint:
      'The merchant is shown this, and gets it by mail. Say how to reach you. Buyers never see it.',
    service: {
      kind: 'the service',
      takeDown:
        'It is hidden and sells nothing, renewals included. Those who have paid keep their goods. To stop those too, take down its files.',
      restore: 'It sells again, unless the merchant has paused it.',
    },
    goods: {
      kind: 'the file',
      takeDown:
        'Nobody can download it, in either mode, even if they have paid. It cannot be sold or uploaded again. No buyer is refunded by this.',
      restore: 'It is sold and served again.',
    },
  },
  {
    services: '商品',
    files: '文件',
    file: '文件',
    size: '大小',
    unnamed: '未命名文件',
    notStored: '未存储',
    everything: '全部',
    noServices: '没有商品',
    noFiles: '没有文件',
    tryOthers: '可以切换模式或筛选条件。',
    takeDown: '强制下架',
    restore: '恢复',
    reasonHint: '商户会看到此原因，并收到邮件。请写明你的联系方式。买家不会看到。',
    service: {
      kind: '商品',
      takeDown:
        '该商品将被隐藏并停止销售，包括续费。已付款的买家仍可领取。如需一并停止，请下架它的文件。',
      restore: '该商品将恢复销售，除非商户已将其暂停。',
    },
    goods: {
      kind: '文件',
      takeDown:
        '两种模式下任何人都无法下载该文件，包括已付款的买家。该文件不能再销售或重新上传。此操作不会向买家退款。',
      restore: '该文件将恢复销售和下载。',
    },
  },
);
