import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { existing } from '#libs/kernel';
import { assertKeyringCovers, assertNoMigrationUnderWay } from '#libs/runtime/event-sourcing';
import { loadKeyring, MASTER_KEY_FILE } from '../../serve/stored-secrets.js';
import { shellQuote } from '../../terminal.js';
import type { Check } from '../check.js';
import { ok, skipped, warning } from '../finding.js';

const OPEN_TO_OTHERS = 0o007;

export const EVENT_STORE: Check = {
  name: 'event-store',
  setting: 'ITPAY_EVENTSTORE_URL',
  needs: /^ITPAY_(EVENTSTORE_URL|NAMESPACE)$/,
  remedy:
    'Check that the server runs, and that this machine may reach it. See docs/operator/event-store.md.',
  async *run(installation) {
    const { namespace } = existing(installation.settings.cluster);
    const { journal, isInstalled } = existing(await installation.log());
    await assertNoMigrationUnderWay(journal);
    const state = isInstalled
      ? 'holds an installation'
      : 'is empty, so a start begins a new installation';
    yield ok(`The leader answers. The namespace "${namespace}" ${state}.`);
    for (const message of new Set(installation.logWarnings)) {
      yield warning(`${message}.`, 'See docs/operator/event-store.md#connect-to-the-server.');
    }
  },
};

export const MASTER_KEY: Check = {
  name: 'master-key',
  setting: 'ITPAY_MASTER_KEY',
  needs: /^ITPAY_(MASTER_KEY|EVENTSTORE_URL|NAMESPACE)$/,
  remedy: 'Give the key with which the gateway last ran. See docs/operator/keys.md.',
  async *run(installation) {
    const { keyring: given, dataDir } = installation.settings;
    const log = await installation.log().catch(() => 'unreadable' as const);
    if (log === 'unreadable') {
      yield skipped('Not checked until the event log can be read.');
      return;
    }
    const file = join(dataDir, MASTER_KEY_FILE);
    const stats = given ? undefined : await stat(file).catch(() => undefined);
    if (!given && !stats && !log?.isInstalled) {
      yield ok(`The first start generates ${file}. Back it up then.`);
      return;
    }
    const keyring = given ?? loadKeyring(file);
    if (log?.isInstalled) {
      await assertKeyringCovers(log.journal, keyring);
      yield ok(`The stored data opens with master key ${keyring.keyIds.join(', ')}.`);
    } else {
      yield ok(`Master key ${keyring.currentKeyId} is valid, and nothing is sealed yet.`);
    }
    if (stats && stats.mode & OPEN_TO_OTHERS) {
      yield warning(`${file} is open to other users.`, `Run chmod 600 ${shellQuote(file)}`);
    }
  },
};
