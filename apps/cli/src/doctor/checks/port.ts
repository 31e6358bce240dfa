import { asOperatorError, assertFree } from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import type { Check } from '../check.js';
import { failed, ok, skipped } from '../finding.js';
import { askHealth, mismatchOf } from '../http-probe.js';
import type { Installation } from '../installation.js';

const REMEDY = 'Stop the program that holds the port, or choose another.';

export const PORT: Check = {
  name: 'port',
  setting: 'ITPAY_PORT',
  needs: /^ITPAY_(PORT|NAMESPACE|MASTER_KEY)$/,
  remedy: REMEDY,
  async *run(installation) {
    const { settings } = installation;
    const { host, port } = settings;
    const where = `Port ${port} on ${host}`;
    if (port === 0) {
      yield skipped('With port 0, each start picks a free one.');
    } else if (await isPortFree(installation)) {
      yield ok(`${where} is free: no gateway runs there.`);
    } else {
      const { url } = new Site(Object.assign({}, settings, { publicUrl: undefined }));
      const health = await askHealth(url, 'The running gateway', installation).catch(
        () => undefined,
      );
      const mismatch = health ? mismatchOf(health, installation) : 'does not answer HTTP';
      yield mismatch
        ? failed(`${where} is in use, and what holds it ${mismatch}.`, REMEDY)
        : ok(`${where} is served by this installation.`);
    }
  },
};

const trials = new WeakMap<Installation, Promise<boolean>>();

/** Tried once, since two trials at a time would find each other. */
export function isPortFree(installation: Installation): Promise<boolean> {
  const { host, port } = installation.settings;
  const trial =
    trials.get(installation) ??
    assertFree({ host, port }).then(
      () => true,
      (error: unknown) => {
        if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return false;
        throw asOperatorError(error, { host, port });
      },
    );
  trials.set(installation, trial);
  return trial;
}
