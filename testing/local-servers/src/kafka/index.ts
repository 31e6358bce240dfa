import { randomBytes } from 'node:crypto';
import { cp, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../free-port.js';
import { ServerProcess } from '../server-process.js';
import { runTool, type Tools } from '../tools.js';
import { kafkaClassPath } from './jars.js';
import { prepareSecureListener, type SecureAccess } from './secure-listener.js';
import { BROKER_PROPERTIES, JVM_FLAGS } from './settings.js';

export const KAFKA_TOOLS: Tools = {
  java: 'Java 17 or later; on Debian, apt-get install default-jre-headless',
  mvn: 'Apache Maven; on Debian, apt-get install maven',
};

export interface LocalKafkaOptions {
  /** Adds a SASL_SSL listener beside the plain one. */
  secure?: boolean;
}

export interface LocalKafka {
  /** `host:port` of the plain listener. */
  brokers: string;
  secure?: SecureAccess;
  /** A listener that sends its clients to `advertisedPort`, where a test may put a relay. */
  relayed: { port: number; advertisedPort: number };
  /** Comes back on the same port with the same data. */
  process: ServerProcess;
  /** Kills the broker and starts it again without any of its topics and groups. */
  wipe(): Promise<void>;
  /** Kills the broker and deletes its data. */
  remove(): Promise<void>;
}

/** Apache Kafka as a single KRaft node on loopback, with its data in a temporary folder. */
export async function startKafka(options: LocalKafkaOptions = {}): Promise<LocalKafka> {
  const classPath = await kafkaClassPath();
  const folder = await mkdtemp(join(tmpdir(), 'itpay-kafka-'));
  try {
    return await startIn(folder, classPath, options);
  } catch (error) {
    await removeFolder(folder);
    throw error;
  }
}

async function startIn(
  folder: string,
  classPath: string,
  options: LocalKafkaOptions,
): Promise<LocalKafka> {
  const brokers = `127.0.0.1:${await freePort()}`;
  const controller = `127.0.0.1:${await freePort()}`;
  const secure = options.secure ? await prepareSecureListener(folder) : undefined;
  const listeners = [`PLAINTEXT://${brokers}`];
  if (secure) listeners.push(`SASL_SSL://${secure.access.brokers}`);
  const relayed = { port: await freePort(), advertisedPort: await freePort() };
  const relayedAt = (port: number): string => `RELAYED://127.0.0.1:${port}`;

  const data = join(folder, 'data');
  const config = join(folder, 'server.properties');
  const properties = Object.entries({
    ...BROKER_PROPERTIES,
    ...secure?.properties,
    'log.dirs': data,
    listeners: [...listeners, relayedAt(relayed.port), `CONTROLLER://${controller}`].join(),
    'advertised.listeners': [...listeners, relayedAt(relayed.advertisedPort)].join(),
    'listener.security.protocol.map':
      'PLAINTEXT:PLAINTEXT,RELAYED:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL',
    'controller.quorum.voters': `1@${controller}`,
  });
  await writeFile(config, properties.map(([name, value]) => `${name}=${value}\n`).join(''));

  const java = [...JVM_FLAGS, '-cp', classPath];
  const clusterId = randomBytes(16).toString('base64url');
  const format = ['format', `--config=${config}`, `--cluster-id=${clusterId}`];
  await runTool('java', [
    ...java,
    'kafka.tools.StorageTool',
    ...format,
    ...(secure?.formatArgs ?? []),
  ]);
  const blankData = join(folder, 'blank-data');
  await cp(data, blankData, { recursive: true });

  const server = new ServerProcess({
    name: 'Kafka',
    command: 'java',
    args: [...java, 'kafka.Kafka', config],
    ready: /Kafka Server started/,
  });
  await server.start();

  return {
    brokers,
    secure: secure?.access,
    relayed,
    process: server,
    async wipe() {
      await server.stop();
      await removeFolder(data);
      await cp(blankData, data, { recursive: true });
      await server.start();
    },
    async remove() {
      await server.stop();
      await removeFolder(folder);
    },
  };
}

function removeFolder(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true });
}
