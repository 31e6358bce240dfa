import { existsSync } from 'node:fs';
import { copyFile, cp, mkdtemp, realpath, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cachedTool, runTool, type Tools } from './tools.js';

export const IMAGE_TOOLS: Tools = {
  buildah: 'apt-get install buildah',
  debootstrap: 'apt-get install debootstrap',
};

/** The release under the Dockerfile's own base image. */
const DEBIAN = 'trixie';
const BASE = 'localhost/node-base';
const CERTIFICATES = '/usr/local/share/extra-ca.pem';

/** Builds and runs images with no daemon and no registry, in a store of its own. It needs root. */
export class Buildah {
  private constructor(private readonly folder: string) {}

  static async open(): Promise<Buildah> {
    return new Buildah(await mkdtemp(join(tmpdir(), 'itpay-images-')));
  }

  /** The arguments of `buildah` for a command on this store. */
  args(...command: string[]): string[] {
    const roots = ['--root', join(this.folder, 'store'), '--runroot', join(this.folder, 'run')];
    return [...roots, '--storage-driver', 'vfs', ...command];
  }

  async run(...command: string[]): Promise<string> {
    return (await runTool('buildah', this.args(...command))).trim();
  }

  /** Builds the folder's Dockerfile on a base like Node's own image, which is not pulled. */
  async build(context: string, tag: string): Promise<void> {
    await this.makeBase();
    const options = ['--isolation', 'chroot', '--pull-never', '--build-arg', `NODE_IMAGE=${BASE}`];
    await this.run('bud', ...options, '--tag', tag, context);
  }

  remove(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true });
  }

  private async makeBase(): Promise<void> {
    const debian = await cachedTool(`debian-${DEBIAN}`, async (folder) => {
      await runTool('debootstrap', ['--variant=minbase', DEBIAN, join(folder, 'root')]);
    });
    const container = await this.run('from', 'scratch');
    const root = await this.run('mount', container);
    await runTool('cp', ['--archive', `${debian}/root/.`, root]);
    await runTool('chroot', [root, 'useradd', '--create-home', '--uid', '1000', 'node']);

    const npmCli = await realpath((await runTool('which', ['npm'])).trim());
    await copyFile(process.execPath, join(root, 'usr/local/bin/node'));
    await cp(join(npmCli, '../..'), join(root, 'usr/local/lib/npm'), { recursive: true });
    await symlink('../lib/npm/bin/npm-cli.js', join(root, 'usr/local/bin/npm'));

    // The build installs packages, so it has to trust the registry as the host does.
    const trusted = process.env.NODE_EXTRA_CA_CERTS;
    if (trusted && existsSync(trusted)) {
      await copyFile(trusted, join(root, CERTIFICATES));
      await this.run('config', '--env', `NODE_EXTRA_CA_CERTS=${CERTIFICATES}`, container);
    }
    const path = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';
    await this.run('config', '--env', `PATH=${path}`, '--env', 'DO_NOT_TRACK=1', container);
    await this.run('commit', '--rm', container, BASE);
  }
}
