import { domainOf, failureOf, type SmtpError, transportTo } from '#apps/webhook-dispatcher';
import { Site, type SmtpServer } from '#libs/runtime/settings';
import type { Check } from '../check.js';
import { failed, type Finding, ok, remedyFor, skipped } from '../finding.js';
import type { Installation } from '../installation.js';

const UNREACHABLE =
  'Check the host, the port and your egress. Port 465 needs smtps://, and port 587 smtp://.';

/** By the sentences that the mail's sender logs. */
const REMEDIES: [RegExp, string][] = [
  [/login/, 'Check the user and the password, and their percent-encoding.'],
  [
    /secure/,
    'Check that the port speaks this scheme, and offers STARTTLS for smtp://. Name a private CA in NODE_EXTRA_CA_CERTS.',
  ],
  [/own address/, 'Allow ITPAY_MAIL_FROM at your provider.'],
  [
    /refused the|this address/,
    "Check the recipient's address, and that the server relays for this user.",
  ],
];

export const MAIL: Check = {
  name: 'mail',
  setting: 'ITPAY_SMTP_URL',
  needs: /^ITPAY_(SMTP_|MAIL_)/,
  remedy: UNREACHABLE,
  async *run(installation) {
    const { settings, options } = installation;
    if (!settings.mail?.sender) {
      yield withoutServer(installation);
      return;
    }
    const { server, from } = settings.mail.sender;
    const transport = transportTo(server, domainOf(from));
    try {
      await transport.verify();
      yield ok(`${server.host}:${server.port} ${accepted(server)}.`);
      if (!options.sendMailTo) return;
      await transport.sendMail({
        from: { name: 'ItPay gateway', address: from },
        to: { name: '', address: options.sendMailTo },
        subject: 'Test mail from itpay doctor',
        text: `The gateway at ${new Site(settings).url} can send mail.\n`,
        headers: { 'Auto-Submitted': 'auto-generated' },
      });
      yield ok(`It took a mail from ${from} to ${options.sendMailTo}. Check that it arrives.`);
    } catch (thrown) {
      const { error, answer, cause } = failureOf(thrown as SmtpError);
      const detail = answer ?? cause;
      yield failed(
        detail ? `${error} (${detail.trim()})` : error,
        remedyFor(error, REMEDIES) ?? UNREACHABLE,
      );
    } finally {
      transport.close();
    }
  },
};

function accepted({ login, implicitTls }: SmtpServer): string {
  if (login) return 'accepts the login, over TLS';
  return `answers with no login, over TLS${implicitTls ? '' : ' only if it offers STARTTLS'}`;
}

function withoutServer({ settings, services, options }: Installation): Finding {
  const isElsewhere = settings.mail && !services.includes('webhook-dispatcher');
  const [message, remedy] = isElsewhere
    ? [
        'Only webhook-dispatcher has the SMTP server.',
        'Run `itpay doctor` with its settings, as in its pod.',
      ]
    : [
        'There is no SMTP server, so no mail is sent.',
        'Set ITPAY_SMTP_URL and ITPAY_MAIL_FROM to send receipts.',
      ];
  if (settings.mail && !isElsewhere) {
    return failed(
      'ITPAY_MAIL_ENABLED is true with no SMTP server, so webhook-dispatcher does not start.',
      remedy,
    );
  }
  return (options.sendMailTo ? failed : skipped)(message, remedy);
}
