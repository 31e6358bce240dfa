import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { type ParsedMail, simpleParser } from 'mailparser';
import { SMTPServer, type SMTPServerOptions } from 'smtp-server';
import { afterAll, expect } from 'vitest';
import { freePort } from '#testing/local-servers';
import { certificateFor } from './certificate.js';

export const MAIL_FROM = 'receipts@gateway.example';
export const SMTP_USER = 'gateway@gateway.example';
/** With characters that a URL has to escape. */
export const SMTP_PASSWORD = 'smtp/pass#word-7';

export type ReceivedMail = ParsedMail & {
  text: string;
  html: string;
  /** The envelope's addresses. */
  recipients: string[];
  secure: boolean;
  user?: string;
  raw: string;
};

/** A real SMTP server on loopback. By default it offers STARTTLS, and takes no mail without a login. */
export class TestSmtpServer {
  readonly received: ReceivedMail[] = [];
  /** Each address for which a mail was offered, taken or not. */
  readonly offered: string[] = [];
  /** Whether the connection was secure, for each login that was tried. */
  readonly logins: { secure: boolean }[] = [];
  password = SMTP_PASSWORD;
  private readonly refusals = new Map<string, { code: number; times: number }>();
  private stalled?: Promise<void>;
  private server?: SMTPServer;

  private constructor(
    readonly port: number,
    private readonly certificate: { cert: string; key: string | Buffer },
    private readonly folder: string,
  ) {}

  static async start(options?: SMTPServerOptions) {
    const certificate = await certificateFor('127.0.0.1');
    const folder = await mkdtemp(join(tmpdir(), 'itpay-smtp-'));
    await writeFile(join(folder, 'ca.pem'), certificate.cert);
    const server = new TestSmtpServer(await freePort(), certificate, folder);
    await server.listen(options);
    return server;
  }

  /** The settings that make a gateway send through this server, and trust it. */
  get env() {
    return {
      ITPAY_SMTP_URL: this.url(),
      ITPAY_MAIL_FROM: MAIL_FROM,
      NODE_EXTRA_CA_CERTS: join(this.folder, 'ca.pem'),
    };
  }

  url(scheme = 'smtp') {
    const login = [SMTP_USER, SMTP_PASSWORD].map(encodeURIComponent).join(':');
    return `${scheme}://${login}@127.0.0.1:${this.port}`;
  }

  /** Starts it again on the same port, with these options over the usual ones. */
  async listen(options?: SMTPServerOptions) {
    await this.stop();
    this.server = new SMTPServer({
      ...this.certificate,
      disableReverseLookup: true,
      closeTimeout: 1,
      onAuth: ({ username, password }, { secure }, done) => {
        this.logins.push({ secure });
        if (username === SMTP_USER && password === this.password) done(null, { user: username });
        else done(new Error('Wrong user or password'));
      },
      onRcptTo: ({ address }, _, done) => {
        this.offered.push(address);
        void Promise.resolve(this.stalled).then(() => done(this.refusalOf(address)));
      },
      onData: (stream, { envelope, secure, user }, done) => {
        const recipients = envelope.rcptTo.map(({ address }) => address);
        void buffer(stream).then(async (raw) => {
          const mail = { ...(await simpleParser(raw)), recipients, secure, user, raw: String(raw) };
          this.received.push(mail as ReceivedMail);
          done(null, `Queued for ${recipients.join()}`);
        }, done);
      },
      ...options,
    });
    // A client that distrusts the certificate hangs up, which the server reports as its own error.
    this.server.on('error', () => {});
    await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
  }

  /** Answers that address with the code. As real servers do, it quotes the address. */
  refuse(address: string, code: number, times = Infinity) {
    this.refusals.set(address, { code, times });
  }

  /** Answers no recipient until the result is called. */
  stall() {
    const { promise, resolve } = Promise.withResolvers<undefined>();
    this.stalled = promise;
    return () => resolve(undefined);
  }

  /** Oldest first. */
  mailTo(address: string) {
    return this.received.filter(({ recipients }) =>
      recipients.some((one) => one.toLowerCase() === address.toLowerCase()),
    );
  }

  /** The first mail to that address whose subject matches. */
  async waitFor(address: string, subject = /(?:)/) {
    const find = () => this.mailTo(address).find((mail) => subject.test(mail.subject ?? ''));
    await expect.poll(find, { message: `a mail to ${address} like ${subject}` }).toBeDefined();
    return find()!;
  }

  async stop() {
    const { server } = this;
    this.server = undefined;
    if (server) await new Promise<void>((resolve) => server.close(resolve));
  }

  async remove() {
    await this.stop();
    await rm(this.folder, { recursive: true, force: true });
  }

  private refusalOf(address: string) {
    const refusal = this.refusals.get(address);
    if (!refusal || refusal.times-- <= 0) return undefined;
    const error = new Error(`<${address}>: Recipient address rejected`);
    return Object.assign(error, { responseCode: refusal.code });
  }
}

/** A server for one test file. Give its `env` to the gateway. */
export async function useSmtpServer(options?: SMTPServerOptions) {
  const server = await TestSmtpServer.start(options);
  afterAll(() => server.remove());
  return server;
}

/** The link that a mail is about, which comes first in its text. */
export function linkIn({ text }: { text: string }) {
  return /^https?:\/\/\S+$/m.exec(text)![0];
}
