import { isIP } from 'node:net';
import { CidrList, DAY_MS, timestamp } from '#libs/kernel';
import type { SelfReport } from '#libs/runtime/http';
import { isPublicAddress } from '#libs/runtime/outbound';
import { Site } from '#libs/runtime/settings';
import type { Check } from '../check.js';
import { describe, failed, type Finding, ok, skipped, warning } from '../finding.js';
import { askHealth, mismatchOf } from '../http-probe.js';
import type { Installation } from '../installation.js';
import { isPortFree } from './port.js';
import { ONLY_FOR_GATEWAY } from './services.js';

const LOOPBACK = CidrList.parse('127.0.0.0/8,::1/128');
const RENEW_WITHIN_MS = 14 * DAY_MS;
const NO_GATEWAY_BEHIND = [502, 503, 504];
const PROXIES = 'ITPAY_TRUSTED_PROXIES';

export const PUBLIC_URL: Check = {
  name: 'public-url',
  setting: 'ITPAY_PUBLIC_URL',
  needs: /^ITPAY_(PUBLIC_URL|OUTBOUND_PUBLIC|NAMESPACE|MASTER_KEY|PORT)$/,
  remedy:
    'Check the DNS record and the proxy. If this machine cannot reach its own public address, try the URL from outside.',
  remedies: [
    [/has expired/, "Renew the proxy's certificate."],
    [/another name/, 'Give the proxy a certificate for this host name.'],
    [
      /not trusted/,
      "Serve a certificate that buyers' phones trust, with its intermediates. Name a private CA in NODE_EXTRA_CA_CERTS.",
    ],
    [/handshake/, 'The gateway speaks plain HTTP. Put a proxy with TLS before it.'],
  ],
  async *run(installation) {
    const { settings, services } = installation;
    const { publicUrl, outbound } = settings;
    if (!publicUrl) {
      if (settings.cluster) return;
      const links = `Links begin with ${new Site(settings).url}`;
      yield isLoopback(settings.host)
        ? ok(`${links}, so only this machine can open them.`)
        : warning(
            `${links}, but other machines can reach the gateway.`,
            'Set it to the HTTPS address at which buyers reach it.',
          );
      return;
    }
    const host = new URL(publicUrl).hostname.replace(/^\[|\]$/g, '');
    if (publicUrl.startsWith('http:') && !isLoopback(host)) {
      yield failed(
        `${publicUrl} is not HTTPS, so keys and download links travel in the clear.`,
        'Put a proxy with TLS before the gateway, and give its https:// address.',
      );
    }
    const mayBePublic = isIP(host) ? isPublicAddress(host) : host !== 'localhost';
    if (!services.includes('gateway')) yield ONLY_FOR_GATEWAY;
    else if (outbound.allowPublic || !mayBePublic) yield* call(publicUrl, installation);
    else yield skipped(`${publicUrl} was not called, because ITPAY_OUTBOUND_PUBLIC is false.`);
  },
};

function isLoopback(host: string): boolean {
  return host === 'localhost' || LOOPBACK.has(host);
}

async function* call(url: string, installation: Installation): AsyncIterable<Finding> {
  const { cluster, port } = installation.settings;
  // Awaited first, so that the trial of the port is over before the call.
  const isFree = port !== 0 && (await isPortFree(installation).catch(() => false));
  const isStopped = async (): Promise<boolean> => (cluster ? installation.isNew() : isFree);
  const later = 'Run this again once the gateway has started.';
  const health = await askHealth(url, 'The gateway at the public URL', installation).catch(
    async (error: unknown) => {
      if (describe(error).includes('TLS') || !(await isStopped())) throw error;
      return describe(error);
    },
  );
  if (typeof health === 'string') {
    yield warning(`${health} The gateway is not running.`, later);
    return;
  }
  const { status, headers, expiresAt, report } = health;
  if (expiresAt) {
    const message = `The certificate is valid until ${timestamp(expiresAt)}.`;
    const isDue = expiresAt - Date.now() < RENEW_WITHIN_MS;
    yield isDue ? warning(message, 'Renew it, or check that it renews by itself.') : ok(message);
  }
  const mismatch = mismatchOf(health, installation);
  if (NO_GATEWAY_BEHIND.includes(status) && (await isStopped())) {
    yield warning(`${url} answers HTTP ${status}. The gateway is not running.`, later);
  } else if (headers.location) {
    const target = URL.parse(headers.location, url);
    yield failed(
      `${url} redirects to ${target ? target.origin + target.pathname : 'another address'}.`,
      "Give the final address, with no sign-in before it. Wallets' notices follow no redirect.",
    );
  } else if (mismatch) {
    yield failed(
      `${url} ${mismatch}.`,
      'Point the DNS record and the proxy at this installation, and pass on every path and header.',
    );
  } else if (report) {
    yield ok(`${url} reaches this installation.`);
    if (report.publicUrl !== url) {
      yield warning(
        `The running gateway has ${report.publicUrl ?? 'no public URL'} for its links.`,
        'Restart it with this setting.',
      );
    }
    yield* proxyTrust(report, url);
  }
}

function* proxyTrust(
  { peer, isPeerTrusted, isForwarded }: SelfReport,
  url: string,
): Iterable<Finding> {
  const effect = 'so all buyers share one address in rate limits and in evidence';
  if (isForwarded && isPeerTrusted) {
    yield ok(`The gateway trusts the proxy at ${peer}.`);
  } else if (isForwarded) {
    yield warning(
      `The gateway does not trust the proxy at ${peer}, ${effect}.`,
      `Add ${peer}, or the range of your proxies, to ${PROXIES}, and restart the gateway.`,
      PROXIES,
    );
  } else if (url.startsWith('https:')) {
    yield warning(
      `The proxy at ${peer} sends no X-Forwarded-For, ${effect}.`,
      `Have it send that header, and list it in ${PROXIES}.`,
      PROXIES,
    );
  }
}
