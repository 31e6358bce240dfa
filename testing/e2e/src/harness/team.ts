import { createHmac, randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { Api, outcome, type Reply } from './api.js';
import type { TestGateway } from './gateway.js';

export const MEMBER_PASSWORD = 'a long enough password';

export const newAddress = () => `${randomUUID()}@example.com`;
export const tokenIn = (link: string) => new URL(link).hash.slice(1);

/** RFC 6238 by hand, as an app would. The gateway takes `steps` of -1 to 1, and none twice. */
export function totpCode(secret: string, steps = 0, now = Date.now()) {
  const bits = secret.replace(/./g, (letter) =>
    'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'.indexOf(letter).toString(2).padStart(5, '0'),
  );
  const key = Buffer.from(bits.match(/.{8}/g)!.map((byte) => parseInt(byte, 2)));
  const counter = Buffer.alloc(8);
  counter.writeUInt32BE(Math.floor(now / 30_000) + steps, 4);
  const mac = createHmac('sha1', key).update(counter).digest();
  return String((mac.readUInt32BE(mac[19]! & 15) & 0x7fffffff) % 1e6).padStart(6, '0');
}

export function wrongCode(secret: string) {
  const near = [-2, -1, 0, 1, 2, 3].map((steps) => totpCode(secret, steps));
  return ['000000', '111111', '222222'].find((code) => !near.includes(code))!;
}

/** Calls the API with a member's dashboard session. */
export class TestMember extends Api {
  readonly id: string;
  readonly email: string;
  readonly headers: Record<string, string>;
  /** Some tests' gateways run at another time. */
  private readonly clockShiftMs: number;

  constructor(gateway: TestGateway, signedIn: Reply) {
    super(gateway);
    expect(outcome(signedIn)).toBe('200');
    ({ id: this.id, email: this.email } = signedIn.body.member);
    this.clockShiftMs = Date.parse(signedIn.body.member.last_sign_in_at) - Date.now();
    this.headers = {
      cookie: signedIn.headers.get('set-cookie')!.split(';')[0]!,
      'itpay-csrf': signedIn.body.csrf_token,
      'itpay-mode': 'test',
    };
  }

  /** By an invitation, a reset mail or the operator's link. */
  static async byLink(gateway: TestGateway, link: string, fields?: object) {
    const body = { token: tokenIn(link), password: MEMBER_PASSWORD, ...fields };
    return new TestMember(
      gateway,
      await gateway.anonymous.call('POST', '/v1/dashboard/password', body),
    );
  }

  static async owner(gateway: TestGateway, merchantId: string) {
    const { url } = await gateway.admin.ok(
      'POST',
      `/v1/admin/merchants/${merchantId}/sign-in-link`,
    );
    return TestMember.byLink(gateway, url, { email: newAddress() });
  }

  /** `by` is an owner, or has a live key. */
  static async invited(gateway: TestGateway, by: Api, role: string, email = newAddress()) {
    const { invitation_url } = await by.ok('POST', '/v1/members', { email, role });
    return TestMember.byLink(gateway, invitation_url);
  }

  override call(
    method: string,
    path: string,
    body?: unknown,
    headers: Record<string, string> = {},
  ) {
    return super.call(method, path, body, { ...this.headers, ...headers });
  }

  /** It uses up the present step, so the next code to work is `totpCode(secret, 1)`. */
  async enableTotp(): Promise<{ secret: string; codes: string[] }> {
    const { secret } = await this.ok('POST', '/v1/dashboard/security/totp/secret');
    const { recovery_codes: codes } = await this.ok('POST', '/v1/dashboard/security/totp', {
      secret,
      code: totpCode(secret, 0, Date.now() + this.clockShiftMs),
      current_password: MEMBER_PASSWORD,
    });
    return { secret, codes };
  }
}
