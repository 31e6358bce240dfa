import { CHANNELS } from '#libs/channels';
import { OperatorError, SERVICE_NAMES, type ServiceName } from '#libs/kernel';
import type { Settings } from '#libs/runtime/settings';
import { assertNotMigrated } from '../storage/embedded.js';

/** What the settings' own reader cannot tell, since it depends on the services and the channels. */
export function assertValidSettings(settings: Settings, services: readonly ServiceName[]): void {
  const { cluster, dataDir, publicUrl, adminToken } = settings;
  const unknown = Object.keys(settings.channelUrls).find((name) => !CHANNELS.includes(name));
  if (unknown)
    throw new OperatorError(
      `ITPAY_CHANNEL_URLS: expected any of ${CHANNELS.join(', ')}, but got "${unknown}"`,
    );
  if (!cluster) {
    assertNotMigrated(dataDir);
    if (SERVICE_NAMES.every((name) => services.includes(name))) return;
    throw new OperatorError(
      'Services can run apart only on shared storage. Name none, or set ITPAY_EVENTSTORE_URL, ' +
        'ITPAY_KAFKA_BROKERS, ITPAY_REDIS_URL and ITPAY_BLOB_URL.',
    );
  }
  if (!publicUrl) throw new OperatorError('ITPAY_PUBLIC_URL: required in the cluster shape');
  if (!adminToken && services.includes('gateway')) {
    throw new OperatorError('ITPAY_ADMIN_TOKEN: required by gateway in the cluster shape');
  }
}
