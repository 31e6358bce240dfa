import type { MemberMailBody } from '#libs/contracts';
import { preferredLanguage } from '#libs/web/wording';
import type { MerchantContent } from './letter.js';
import { MEMBER_CHINESE, MEMBER_ENGLISH } from './member-wording.js';
import { oneLine } from './render.js';

/** One of the dashboard's two. */
export function languageOf({ locale = '' }: MemberMailBody): 'en' | 'zh' {
  return preferredLanguage([locale]) === 'zh' ? 'zh' : 'en';
}

export function memberContent(body: MemberMailBody): MerchantContent {
  const words = languageOf(body) === 'zh' ? MEMBER_CHINESE : MEMBER_ENGLISH;
  const merchant = oneLine(body.merchantName);
  const content = contentOf(body, merchant, words);
  return { ...content, rows: [[words.merchant, merchant], ...content.rows] };
}

function contentOf(
  body: MemberMailBody,
  merchant: string,
  words: typeof MEMBER_ENGLISH,
): MerchantContent {
  const until = (at: string): [string, string] => [
    words.until,
    `${at.slice(0, 16).replace('T', ' ')} UTC`,
  ];
  switch (body.kind) {
    case 'member_invitation':
      return {
        ...words.invitation,
        subject: words.invitation.subject(merchant),
        rows: [[words.role, words.roles[body.role]], until(body.expiresAt)],
      };
    case 'member_password_reset':
      return { ...words.reset, rows: [until(body.expiresAt)] };
    case 'member_new_owner':
      return { ...words.newOwner, rows: [[words.roles.owner, oneLine(body.owner)]] };
    case 'member_security': {
      const [title, text] = words.changes[body.change];
      const advice = ['role_changed', 'removed'].includes(body.change)
        ? { action: words.openDashboard, footnote: words.unexpectedOfTeam }
        : { action: words.review, footnote: words.unexpected };
      return { subject: `${title} (ItPay)`, title, text, rows: [], ...advice };
    }
  }
}
