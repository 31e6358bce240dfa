import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Delivery, LinkSeed } from '#libs/contracts';
import { hmacSha256, Refusal } from '#libs/kernel';
import { type LinkClaims, linkMatches, type LinkParameters, signLink } from '#libs/protocol';
import { Keyring } from '#libs/runtime/secrets';
import { Site } from '#libs/runtime/settings';

export interface Client {
  /** Stands for the client if it is given, as a phone's address changes with its connection. */
  device?: string;
  ip: string;
  userAgent?: string;
}

/** Links are signed whenever they are shown, so the log never holds a working one. */
@Injectable()
export class Links {
  constructor(
    private readonly keyring: Keyring,
    private readonly site: Site,
  ) {}

  /** What makes a new link unique. */
  newSeed(): Pick<LinkSeed, 'nonce' | 'keyId'> {
    return { nonce: randomBytes(16).toString('hex'), keyId: this.keyring.currentKeyId };
  }

  /** Where the link leads, and its query. */
  parts(delivery: Delivery, link: LinkSeed): { base: string; query: LinkParameters } {
    const query = signLink(claims(delivery, link), this.key(link));
    return { base: `${this.site.url}/v1/access/${delivery.id}`, query };
  }

  urls(delivery: Delivery, link: LinkSeed): { url: string; pageUrl: string } {
    const {
      base,
      query: { token, expires, sig },
    } = this.parts(delivery, link);
    const query = `?token=${token}&expires=${expires}&sig=${sig}`;
    return { url: base + query, pageUrl: `${base}/page${query}` };
  }

  isAuthentic(delivery: Delivery, query: Record<string, unknown>): boolean {
    const link = delivery.link ?? delivery.showing?.link;
    return link !== undefined && linkMatches(claims(delivery, link), this.key(link), query);
  }

  /** Tells one client from another without putting an address into the log. */
  clientOf({ id }: Delivery, link: LinkSeed, { device, ip, userAgent = '' }: Client): string {
    const key = this.keyring.derive('download-client', link.keyId);
    return hmacSha256(key, JSON.stringify(device ? [id, device] : [id, ip, userAgent])).toString(
      'hex',
      0,
      12,
    );
  }

  private key({ keyId }: LinkSeed): Buffer {
    return this.keyring.derive('link-signing', keyId);
  }
}

function claims({ id, checksum }: Delivery, { expiresAt, nonce }: LinkSeed): LinkClaims {
  return { deliveryId: id, expiresAt, checksum, nonce };
}

/** The same for an unknown id as for a wrong signature, so that ids cannot be probed. */
export function invalidLink(): Refusal {
  return new Refusal('invalid_link', 'This link is incomplete or has been altered.');
}
