import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { ListMultipartUploadsCommand, PutObjectCommand, type S3Client } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Unavailable } from '#libs/kernel';
import type { BlobStore } from '#libs/ports';
import {
  hasTools,
  createBucket,
  type LocalS3,
  S3_TEST_ENV,
  S3_TOOLS,
  s3ClientFor,
  startS3,
  startTcpRelay,
} from '#testing/local-servers';
import { blobStoreContract } from '#testing/test-kit';
import { MIB, open, refuse, startProxy } from './s3.fixtures.js';

const SMALL = Buffer.from('goods');
const LARGE = randomBytes(20 * MIB);

const put = (blobs: BlobStore, key: string, content: Buffer) =>
  blobs.put(key, Readable.from([content]));
const holds = async (blobs: BlobStore, key: string, content: Buffer) =>
  content.equals(await buffer((await blobs.get(key))!));
const isPart = ({ url }: { url?: string }) => url!.includes('partNumber=');

describe.runIf(hasTools('the S3 adapter', S3_TOOLS))('on S3', () => {
  let server: LocalS3;
  let client: S3Client;
  let url: string;

  beforeAll(async () => {
    for (const [name, value] of Object.entries(S3_TEST_ENV)) vi.stubEnv(name, value);
    server = await startS3();
    client = s3ClientFor(server.endpoint);
  });
  afterAll(() => {
    client.destroy();
    return server.remove();
  });
  beforeEach(async () => {
    url = await createBucket(server.endpoint);
  });

  const below = (prefix: string) => url.replace('?', `/${prefix}?`);

  async function unfinishedUploads() {
    // MinIO lists the uploads of one whole key, not those of a bucket.
    const asked = new ListMultipartUploadsCommand({ Bucket: new URL(url).host, Prefix: 'a' });
    return (await client.send(asked)).Uploads?.length ?? 0;
  }

  async function throughProxy() {
    const proxy = await startProxy(server.endpoint);
    return { proxy, blobs: open(url.replace(server.endpoint, proxy.endpoint)) };
  }

  blobStoreContract(() => open(below('some/prefix')));

  it('keeps prefixes apart, and lists no marker of a folder', async () => {
    await put(open(below('one')), 'a/b', SMALL);
    await client.send(new PutObjectCommand({ Bucket: new URL(url).host, Key: 'one/a/', Body: '' }));

    expect(await open(below('two')).get('a/b')).toBeUndefined();
    expect(await Array.fromAsync(open(url).list('one'))).toEqual(['one/a/b']);
  });

  describe('uploading', () => {
    it.each([
      [8 * MIB, ['PUT']],
      [8 * MIB + 1, ['POST', 'PUT', 'PUT', 'POST']],
      [16 * MIB, ['POST', 'PUT', 'PUT', 'POST']],
    ])('sends %i bytes as %j, with no checksum but MD5', async (size, methods) => {
      const { proxy, blobs } = await throughProxy();
      await put(blobs, 'a', LARGE.subarray(0, size));

      const sent = proxy.requests.filter(({ method }) => method !== 'HEAD');
      expect(sent.map(({ method }) => method)).toEqual(methods);
      for (const { method, headers, rawHeaders } of sent) {
        expect(rawHeaders.join()).not.toMatch(/checksum|trailer|chunked/i);
        expect('content-md5' in headers).toBe(method === 'PUT');
      }
      expect(await holds(blobs, 'a', LARGE.subarray(0, size))).toBe(true);
    });

    it('leaves no parts when the content fails', async () => {
      const blobs = open(url);
      const failure = new Error('Source failed');
      async function* content() {
        yield LARGE;
        expect(await unfinishedUploads()).toBe(1);
        throw failure;
      }

      await expect(blobs.put('a', content())).rejects.toBe(failure);
      expect([await unfinishedUploads(), await blobs.get('a')]).toEqual([0, undefined]);
    });

    it('sends a part again that was refused or cut off', async () => {
      const { proxy, blobs } = await throughProxy();
      let parts = 0;
      proxy.intercept = (incoming, outgoing, pass) => {
        if (!isPart(incoming) || ++parts > 2) pass();
        else if (parts === 1) refuse(incoming, outgoing, 503, 'SlowDown');
        else outgoing.destroy();
      };
      await put(blobs, 'a', LARGE);

      expect(parts).toBe(5);
      expect(await holds(blobs, 'a', LARGE)).toBe(true);
    });

    it('tries again when a put is denied, as MinIO does to one that races a delete', async () => {
      const { proxy, blobs } = await throughProxy();
      let requests = 0;
      proxy.intercept = (incoming, outgoing, pass) =>
        ++requests === 1 ? refuse(incoming, outgoing, 403, 'AccessDenied') : pass();
      await put(blobs, 'raced', LARGE.subarray(0, 10));

      expect(await holds(blobs, 'raced', LARGE.subarray(0, 10))).toBe(true);
    });

    it('closes the content in an outage, and aborts the upload afterwards', async () => {
      const { proxy, blobs } = await throughProxy();
      proxy.intercept = (incoming, outgoing, pass) =>
        incoming.method === 'POST' ? pass() : refuse(incoming, outgoing, 500, 'InternalError');
      const content = Readable.from(Array(50).fill(LARGE));

      await expect(blobs.put('a', content)).rejects.toThrow(Unavailable);
      expect([content.destroyed, await unfinishedUploads()]).toEqual([true, 1]);
      await expect
        .poll(() => proxy.requests.filter(({ method }) => method === 'DELETE').length)
        .toBeGreaterThanOrEqual(3);
      proxy.intercept = (_incoming, _outgoing, pass) => pass();
      await expect.poll(unfinishedUploads).toBe(0);
    });

    it('holds its source back, and outwaits a slow server that still answers', async () => {
      const { proxy, blobs } = await throughProxy();
      const held: (() => void)[] = [];
      proxy.intercept = (incoming, _outgoing, pass) =>
        isPart(incoming) ? held.push(pass) : pass();
      let mebibytes = 0;
      async function* content() {
        for (; mebibytes < 30; mebibytes += 1) yield LARGE.subarray(0, MIB);
      }
      const stored = blobs.put('a', content());

      // Five pings take longer than the silence that counts as an outage.
      await expect
        .poll(() => proxy.requests.filter(({ method }) => method === 'HEAD').length)
        .toBeGreaterThanOrEqual(5);
      expect([held.length, mebibytes]).toEqual([2, 24]);
      proxy.intercept = (_incoming, _outgoing, pass) => pass();
      for (const pass of held) pass();
      expect(await stored).toBe(30 * MIB);
    });

    it('carries on while stalled sources hold all the memory', async () => {
      const blobs = open(url);
      const giveUp = Promise.withResolvers<never>();
      let stalled = 0;
      async function* content() {
        yield LARGE.subarray(0, 7 * MIB);
        stalled += 1;
        await giveUp.promise;
      }
      const others = Promise.allSettled(
        Array.from({ length: 12 }, () => blobs.put('b', content())),
      );
      await expect.poll(() => stalled).toBe(12);

      await put(blobs, 'a', LARGE);
      expect(await holds(blobs, 'a', LARGE)).toBe(true);
      giveUp.reject(new Error('Source failed'));
      await others;
    });
  });

  describe('downloading', () => {
    /** Starts a download, and cuts its connection while the reader is idle. */
    async function brokenDownload() {
      const { proxy, blobs } = await throughProxy();
      await put(open(url), 'a', LARGE);
      const reader = (await blobs.get('a'))!;
      await once(reader, 'readable');
      proxy.cutConnections();
      return { proxy, reader };
    }

    it('goes on from where the server hung up', async () => {
      const { proxy, reader } = await brokenDownload();

      expect(LARGE.equals(await buffer(reader))).toBe(true);
      expect(proxy.requests.map(({ headers }) => headers.range)).toContainEqual(
        expect.stringMatching(/^bytes=[1-9]/),
      );
    });

    it('does not go on in a blob that has been replaced', async () => {
      const { proxy, reader } = await brokenDownload();
      const replaced = put(open(url), 'a', Buffer.alloc(LARGE.length));
      proxy.intercept = (_incoming, _outgoing, pass) => replaced.then(pass);
      await replaced;

      await expect(buffer(reader)).rejects.toThrow(Unavailable);
    });

    it('serves others while many readers are idle, and hangs up for those that leave', async () => {
      const { proxy, blobs } = await throughProxy();
      await put(blobs, 'a', SMALL);
      let downloading = 0;
      proxy.intercept = (incoming, outgoing, pass) => {
        if (!incoming.url!.includes('/endless')) return pass();
        downloading += 1;
        outgoing.on('close', () => (downloading -= 1));
        return outgoing.writeHead(200, { 'content-length': MIB }).write('start');
      };
      const readers = await Promise.all(Array.from({ length: 80 }, () => blobs.get('endless')));

      expect(await holds(blobs, 'a', SMALL)).toBe(true);
      for (const reader of readers) reader!.destroy();
      await expect.poll(() => downloading).toBe(0);
    });
  });

  describe('outages', () => {
    async function expectUnavailable(blobs: ReturnType<typeof open>, ...also: Promise<unknown>[]) {
      const calls = [
        blobs.probe(),
        blobs.get('a'),
        put(blobs, 'a', SMALL),
        put(blobs, 'b', LARGE),
        blobs.delete('b'),
        Array.fromAsync(blobs.list('a')),
        ...also,
      ];
      for (const outcome of await Promise.allSettled(calls)) {
        expect(outcome).toMatchObject({
          reason: { name: 'Unavailable', dependency: 'goods storage' },
        });
      }
    }

    it('does not take a missing bucket for a missing blob', () =>
      expectUnavailable(open(url.replace('s3://', 's3://no-'))));

    it('does not take a refusal for a missing blob, or log the token it quotes', async () => {
      const { proxy, blobs } = await throughProxy();
      proxy.intercept = (incoming, outgoing) => refuse(incoming, outgoing, 403, 'AccessDenied');

      await expectUnavailable(blobs);
      const logged = inspect(blobs.logger.error.mock.calls, { depth: null });
      expect(logged).toContain('403 AccessDenied');
      expect(logged).not.toContain('hunter2');
    });

    it('is unavailable while the server is frozen, says so once, and recovers', async () => {
      const blobs = open(url);
      await put(blobs, 'large', LARGE);
      const reader = (await blobs.get('large'))!;
      server.process.freeze();
      try {
        await expectUnavailable(blobs, buffer(reader));
      } finally {
        server.process.thaw();
      }

      expect(await holds(blobs, 'large', LARGE)).toBe(true);
      expect(blobs.logger.error).toHaveBeenCalledOnce();
      expect(blobs.logger.info).toHaveBeenCalledOnce();
    });

    it('is unavailable while the server is down, and recovers', async () => {
      const blobs = open(url);
      await blobs.probe();
      await server.process.stop();
      try {
        await expectUnavailable(blobs);
      } finally {
        await server.process.start();
      }

      expect(await put(blobs, 'a', SMALL)).toBe(SMALL.length);
    });

    it('gives up its idle connections once one has gone silent', async () => {
      const relay = await startTcpRelay(Number(new URL(server.endpoint).port));
      onTestFinished(() => relay.close());
      const blobs = open(url.replace(server.endpoint, `http://127.0.0.1:${relay.port}`));
      await Promise.all(Array.from({ length: 8 }, () => blobs.probe()));
      relay.stall();
      relay.mend();
      await expect(blobs.probe()).rejects.toThrow(Unavailable);

      await put(blobs, 'a', SMALL);
      await expect.poll(() => relay.stalled()).toBe(0);
    });

    it('is unavailable once closed', async () => {
      const blobs = open(url);
      await blobs.close();

      await expectUnavailable(blobs);
    });
  });
});
