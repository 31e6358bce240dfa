import { isIPv6 } from 'node:net';
import type { Settings } from './settings.js';

/** Where buyers and merchants reach the gateway. */
export class Site {
  private port: number;

  constructor(private readonly settings: Settings) {
    this.port = settings.port;
  }

  /** With port 0 the real port is known only once the server listens. */
  listeningOn(port: number): void {
    this.port = port;
  }

  /** A URL's fragment is not sent to servers, so the secret stays out of their logs. */
  checkoutUrl(paymentId: string, clientSecret: string): string {
    return `${this.url}/checkout/${paymentId}#${clientSecret}`;
  }

  paymentLink(serviceId: string): string {
    return `${this.url}/pay/${serviceId}`;
  }

  /** With a secret, it is the address of the test shop. */
  shopUrl(merchantId: string, testSecret?: string): string {
    return `${this.url}/shop/${merchantId}${testSecret ? `?test=${testSecret}` : ''}`;
  }

  imageUrl(imageId: string): string {
    return `${this.url}/v1/images/${imageId}/content`;
  }

  coverUrl({ coverId }: { coverId?: string }): string | null {
    return coverId ? this.imageUrl(coverId) : null;
  }

  get url(): string {
    const { publicUrl, host } = this.settings;
    if (publicUrl) return publicUrl;
    if (host === '0.0.0.0' || host === '::') return `http://localhost:${this.port}`;
    return `http://${isIPv6(host) ? `[${host}]` : host}:${this.port}`;
  }
}
