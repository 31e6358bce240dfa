import { isEmail } from 'class-validator';
import { boolean } from './parsers.js';
import type { SettingsReader } from './reader.js';

export interface SmtpServer {
  host: string;
  port: number;
  /** TLS from the first byte, and not by STARTTLS. */
  implicitTls: boolean;
  login?: { user: string; password: string };
}

export interface MailSettings {
  /** Absent in a process that only knows that webhook-dispatcher sends mail. */
  sender?: { server: SmtpServer; from: string };
}

/** Whether a buyer's page may promise mail. The sandbox's is kept for the dashboard, so it needs no server. */
export function sendsMail(
  { mail }: { mail?: MailSettings },
  { livemode }: { livemode: boolean },
): boolean {
  return !livemode || mail !== undefined;
}

export function readMailSettings(reader: SettingsReader): MailSettings | undefined {
  const server = reader.optional('ITPAY_SMTP_URL', smtpServer);
  const from = reader.optional('ITPAY_MAIL_FROM', address);
  const isEnabled = reader.read('ITPAY_MAIL_ENABLED', boolean, 'false');
  if (reader.has('ITPAY_SMTP_URL')) reader.require(['ITPAY_MAIL_FROM'], 'ITPAY_SMTP_URL is set');
  if (server && from) return { sender: { server, from } };
  return isEnabled ? {} : undefined;
}

/** Its errors never quote the text, which may hold a password. */
function smtpServer(text: string): SmtpServer {
  const url = URL.parse(text);
  const isBare = url?.hostname && /^\/?$/.test(url.pathname) && !url.search && !url.hash;
  if (!isBare || !/^smtps?:$/.test(url.protocol) || url.port === '0') {
    throw new Error(
      'expected smtp://user:password@host:port or smtps://…, with no path or query. Percent-encode any / ? # % in the user and the password',
    );
  }
  const implicitTls = url.protocol === 'smtps:';
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || (implicitTls ? 465 : 587)),
    implicitTls,
    login: loginIn(url),
  };
}

function loginIn({ username, password }: URL): SmtpServer['login'] {
  if (!username && !password) return undefined;
  if (!username || !password) throw new Error('expected both a user and a password, or neither');
  try {
    return { user: decodeURIComponent(username), password: decodeURIComponent(password) };
  } catch {
    throw new Error('expected %25 for each % in the user and the password');
  }
}

/** A name before the address is dropped, since each mail goes out under its seller's. */
function address(text: string): string {
  const bare = /<([^<>]+)>$/.exec(text)?.[1] ?? text;
  if (isEmail(bare, { require_tld: false, allow_utf8_local_part: false })) return bare;
  throw new Error('expected one address, such as receipts@example.com');
}
