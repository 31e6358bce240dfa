import type { Schemas } from '#libs/sdk/api-types';
import { numberText } from '../ui/formats.js';
import { translated } from '../ui/language.js';

export const WORDS = translated(
  {
    title: 'Editions',
    none: 'After you give this service a new file, you can offer it free to those who bought an earlier one.',
    file: 'File',
    theFile: 'the file',
    progress: 'Progress',
    started: 'Started',
    offer: 'Offer to earlier buyers',
    offerTitle: (file: string, service: string) =>
      `Offer “${file}” to earlier buyers of “${service}”?`,
    offerIt: 'Offer it',
    offerText:
      'Each buyer gets it free, and a mail if they gave an address. Buyers are skipped if they have this file already, were refunded in full, had their delivery revoked, or no longer subscribe.',
    buyersOf: 'To the buyers of',
    everyOffer: 'Every offer that has this file',
    note: 'Note to buyers (optional)',
    noteHint: 'Say what is new.',
    paymentsDone: 'Payments done',
    counts: ({ offered, skipped, failed, total }: Schemas['EditionView']) =>
      [
        `${numberText(offered)} offered`,
        skipped > 0 && `${numberText(skipped)} skipped`,
        failed > 0 && `${numberText(failed)} failed`,
        `of ${numberText(total)} ${total === 1 ? 'payment' : 'payments'}`,
      ]
        .filter(Boolean)
        .join(', '),
    nobodyOwed:
      'Every buyer has this file already, or is not owed it. For a new edition, first edit the service and give it the new file.',
    failed: 'The file could not be delivered.',
    offerAgain: 'Mend that and offer it again: nobody gets it twice.',
    stop: 'Stop',
    offering: 'offering',
    stopText:
      'Buyers who have been offered it keep it. If you offer it again, only the others get it.',
  },
  {
    title: '新版本',
    none: '为此商品换上新文件后，你可以把它免费提供给买过旧版的买家。',
    file: '文件',
    theFile: '该文件',
    progress: '进度',
    started: '开始时间',
    offer: '提供给以往买家',
    offerTitle: (file, service) => `将“${file}”提供给“${service}”的以往买家？`,
    offerIt: '提供',
    offerText:
      '每位买家都可免费获得，留有邮箱的还会收到邮件。已有此文件、已全额退款、交付已被撤销或不再订阅的买家会被跳过。',
    buyersOf: '提供给哪个价格的买家',
    everyOffer: '包含此文件的所有价格',
    note: '给买家的说明（选填）',
    noteHint: '说说有哪些更新。',
    paymentsDone: '已处理的付款',
    counts: ({ offered, skipped, failed, total }) =>
      [
        `共 ${numberText(total)} 笔付款`,
        `已提供 ${numberText(offered)} 笔`,
        skipped > 0 && `跳过 ${numberText(skipped)} 笔`,
        failed > 0 && `失败 ${numberText(failed)} 笔`,
      ]
        .filter(Boolean)
        .join('，'),
    nobodyOwed: '所有买家都已有此文件，或不在提供范围内。要发布新版本，请先编辑商品并换上新文件。',
    failed: '文件未能交付。',
    offerAgain: '解决后请再次提供，买家不会重复收到。',
    stop: '停止',
    offering: '提供',
    stopText: '已获得的买家可以继续保留。再次提供时，只有其余买家会收到。',
  },
);
