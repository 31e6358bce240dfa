import { assertFolderIsWhole } from '#libs/adapters/embedded';
import type { Check } from '../check.js';
import { ok } from '../finding.js';
import { inspectFolder } from '../folder.js';

export const DATA_FOLDER: Check = {
  name: 'data-folder',
  setting: 'ITPAY_DATA_DIR',
  remedy: 'Check the disk. If the event log is damaged, restore it: see docs/operator/backups.md.',
  async *run(installation) {
    const { dataDir } = installation.settings;
    if (!(yield* inspectFolder(dataDir))) return;
    if (!(await installation.log())?.isInstalled) {
      yield ok('It holds no data, so a start begins a new installation.');
      return;
    }
    assertFolderIsWhole(dataDir);
    yield ok("The event log opens, and the goods and the buyers' keys are in place.");
  },
};
