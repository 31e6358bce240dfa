import type { FolderChecks } from '#libs/adapters/embedded';
import type { Logger } from '#libs/kernel';
import type { Settings } from '#libs/runtime/settings';
import type { Storage } from './adapters.js';
import { openEmbedded } from './embedded.js';

export type { Storage };

export async function openStorage(
  settings: Settings,
  logger: Logger,
  checks?: FolderChecks,
): Promise<Storage> {
  if (!settings.cluster) return openEmbedded(settings.dataDir, logger, checks);
  // Its clients take long to load, and the embedded shape needs none of them.
  const { openCluster } = await import('./cluster.js');
  return openCluster(settings.cluster, settings.maxGoodsBytes, logger);
}
