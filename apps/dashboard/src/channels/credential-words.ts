import { words } from '../ui/words.js';

const LABELS: Record<string, string> = { mchid: 'Merchant number', appid: 'AppID' };

export function credentialLabel(name: string): string {
  return (
    LABELS[name] ??
    words(name)
      .replace(/\b(api|id|pem|qr)\b/gi, (word) => word.toUpperCase())
      .replace('Apiv3', 'APIv3')
      .replace('Wechatpay', 'WeChat Pay')
  );
}

/** The API's advice names credentials by their fields, and the page by their labels. */
export function withLabels(message: string): string {
  return message.replace(
    /\bcredentials\.(\w+)|(?<![.\w-])(?:mchid|appid|[a-z][a-z\d]*(?:_[a-z]+)+)\b/g,
    (whole, name: string | undefined) => `“${credentialLabel(name ?? whole)}”`,
  );
}
