import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Kafka, logLevel } from 'kafkajs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import {
  freePort,
  hasTools,
  HELM_TOOLS,
  JVM_FLAGS,
  KAFKA_TOOLS,
  kafkaClassPath,
  REDIS_TOOLS,
  renderChart,
  type ServerCommand,
  ServerProcess,
} from '#testing/local-servers';
import { REPOSITORY } from '../harness/index.js';

const compose = parse(readFileSync(join(REPOSITORY, 'deploy/compose.yaml'), 'utf8')).services;

async function bundled(name: string, values?: object) {
  const objects: any[] = await renderChart(values);
  const { spec } = objects.find(
    ({ kind, metadata }) => kind === 'StatefulSet' && metadata.name === `itpay-${name}`,
  );
  const { command = [], args, env = [] } = spec.template.spec.containers[0];
  return {
    line: [...command, ...args] as string[],
    env: Object.fromEntries(env.map(({ name, value }: any) => [name, value])),
  };
}

async function start(command: ServerCommand) {
  const server = new ServerProcess(command);
  onTestFinished(() => server.stop());
  await server.start();
}

/** Runs it on a free port of loopback, and resolves with the settings that it took. */
async function redisSettings([command = '', ...args]: string[]) {
  const port = String(await freePort());
  const where = ['--bind', '127.0.0.1', '--port', port];
  await start({ name: 'Redis', command, args: [...args, ...where], ready: /Ready to accept/ });
  const query = ['-p', port, '--json', 'config', 'get', 'maxmemory', 'maxmemory-policy', 'save'];
  return JSON.parse((await promisify(execFile)('redis-cli', query)).stdout);
}

/** KurrentDB exits on an option that it does not know, so only these may be used. */
const KURRENTDB_FLAGS =
  /^--(insecure|disable-log-file|db=\/[\w/]+|(chunks-cache|stream-existence-filter)-size=\d+)$/;

function expectKurrentDbToTake(line: string[], env: Record<string, unknown>) {
  expect(line.filter((flag) => !KURRENTDB_FLAGS.test(flag))).toEqual([]);
  const own = Object.entries(env).filter(([name]) => /^(KURRENTDB|EVENTSTORE)_/.test(name));
  expect(own).toEqual([['KURRENTDB_TELEMETRY_OPTOUT', 'true']]);
}

const TOOLS = { ...HELM_TOOLS, ...REDIS_TOOLS, ...KAFKA_TOOLS };

describe.runIf(hasTools('the bundled servers', TOOLS))('the bundled servers', () => {
  it.each([
    [undefined, '268435456'],
    ['1.5Gi', '201326592'],
    ['8G', '1000000000'],
    [4294967296, '536870912'],
    [null, undefined],
  ])('give KurrentDB options that it takes, with a memory limit of %s', async (memory, cache) => {
    const { line, env } = await bundled('eventstore', {
      eventStore: { resources: { limits: { memory } } },
    });
    expectKurrentDbToTake(line, env);
    expect(/--chunks-cache-size=(\S+)/.exec(line.join(' '))?.[1]).toBe(cache);
  });

  it("give the compose file's KurrentDB options that it takes, and let its image be chosen", () => {
    expectKurrentDbToTake(compose.eventstore.command, compose.eventstore.environment ?? {});
    expect(compose.eventstore.image).toMatch(/^\$\{KURRENTDB_IMAGE:-.+\}$/);
  });

  it('refuse a memory limit in thousandths of a byte', async () => {
    const values = { redis: { resources: { limits: { memory: '512m' } } } };
    await expect(renderChart(values)).rejects.toThrow('512m needs a unit such as Mi or Gi');
  });

  it('start Redis so that it refuses writes below its limit, and evicts nothing', async () => {
    const kept = { 'maxmemory-policy': 'noeviction', save: '' };
    expect(await redisSettings((await bundled('redis')).line)).toEqual({
      ...kept,
      maxmemory: String(384 * 1024 * 1024),
    });
    expect(await redisSettings(compose.redis.command)).toMatchObject(kept);
  });

  it("start Kafka by the chart's script, twice on one volume", async () => {
    const { line, env } = await bundled('kafka');
    const kafka = await localKafka();
    const [command = '', ...args] = line.map(kafka.relocate);
    const local = { ...process.env, SERVER_PROPERTIES: kafka.relocate(env.SERVER_PROPERTIES) };
    const server = new ServerProcess({ ...KAFKA, command, args, env: local });
    onTestFinished(() => server.stop());
    await server.start();
    await kafka.admin((admin) => admin.createTopics({ topics: [{ topic: 'kept' }] }));
    await server.stop('SIGTERM');
    await server.start();
    expect(await kafka.admin((admin) => admin.listTopics())).toEqual(['kept']);
  });

  it("start Kafka with the compose file's settings", async () => {
    const kafka = await localKafka();
    const properties = Object.entries(compose.kafka.environment).map(
      ([name, value]) => `${name.slice(6).toLowerCase().replaceAll('_', '.')}=${value}\n`,
    );
    const config = kafka.relocate('/tmp/server.properties');
    await writeFile(config, kafka.relocate(properties.join('')));
    const format = ['format', '--cluster-id', 'A'.repeat(21) + 'g', '--config', config];
    await promisify(execFile)(kafka.relocate('/opt/kafka/bin/kafka-storage.sh'), format);
    const command = kafka.relocate('/opt/kafka/bin/kafka-server-start.sh');
    await start({ ...KAFKA, command, args: [config] });
    expect(await kafka.admin((admin) => admin.listTopics())).toEqual([]);
  });
});

const KAFKA = { name: 'Kafka', ready: /Kafka Server started/ };

/** A folder that stands in for the image's, with its two scripts, and ports on loopback. */
async function localKafka() {
  const root = await mkdtemp(join(tmpdir(), 'itpay-bundled-'));
  onTestFinished(() => rm(root, { recursive: true, force: true }));
  await mkdir(join(root, 'opt/kafka/bin'), { recursive: true });
  await mkdir(join(root, 'tmp'));
  const java = `exec java ${JVM_FLAGS.join(' ')} -cp '${await kafkaClassPath()}'`;
  const scripts = { storage: 'kafka.tools.StorageTool', 'server-start': 'kafka.Kafka' };
  for (const [name, main] of Object.entries(scripts)) {
    const path = join(root, `opt/kafka/bin/kafka-${name}.sh`);
    await writeFile(path, `#!/bin/sh\n${java} ${main} "$@"\n`, { mode: 0o755 });
  }
  const ports = { 9092: await freePort(), 9093: await freePort() };
  const client = new Kafka({ brokers: [`127.0.0.1:${ports[9092]}`], logLevel: logLevel.NOTHING });
  return {
    relocate: (text: string) =>
      text
        .replace(/[\w.-]*:(9092|9093)\b/g, (_, port: '9092') => `127.0.0.1:${ports[port]}`)
        .replace(/\/(opt|tmp|var)\//g, (folder) => root + folder),
    async admin<Result>(use: (admin: ReturnType<Kafka['admin']>) => Promise<Result>) {
      const admin = client.admin();
      await admin.connect();
      return use(admin).finally(() => admin.disconnect());
    },
  };
}
