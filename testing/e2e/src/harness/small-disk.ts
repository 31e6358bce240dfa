import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { expect } from 'vitest';

const UNSHARE = ['--map-root-user', '--mount'];

/** It takes Linux with user namespaces, but not root. CI cannot install those, so it too may skip. */
export function canMountSmallDisk() {
  const trial = [...UNSHARE, 'mount', '-t', 'tmpfs', 'tmpfs', tmpdir()];
  if (spawnSync('unshare', trial).status === 0) return true;
  const message = 'The test of a full disk needs `unshare` and user namespaces (Linux).';
  process.stderr.write(`Skipped: ${message}\n`);
  return false;
}

/** A real file system of that size over the folder, which only commands run through `enter` see. */
export async function mountSmallDisk(folder: string, mib: number) {
  const script = 'mount -t tmpfs -o "size=$1m,mode=700" tmpfs "$0" && echo mounted && read -r _';
  const holder = spawn('unshare', [...UNSHARE, 'sh', '-c', script, folder, String(mib)], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  await once(holder.stdout, 'data');
  const filler = `/proc/${holder.pid}/root${folder}/filler`;
  return {
    enter: ['nsenter', `--target=${holder.pid}`, '--user', '--mount', '--preserve-credentials'],
    fill() {
      expect(() => writeFileSync(filler, Buffer.alloc(mib * 1024 * 1024))).toThrow('ENOSPC');
    },
    makeRoom: () => rmSync(filler),
    [Symbol.dispose]: () => void holder.stdin.end(),
  };
}
