import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { freePort } from '../free-port.js';
import { runTool } from '../tools.js';

const SECURITY = 'org.apache.kafka.common.security';
const SCRAM_MECHANISMS = ['SCRAM-SHA-256', 'SCRAM-SHA-512'];

/** What a client needs for the SASL_SSL listener. PLAIN and both SCRAMs know this user. */
export interface SecureAccess {
  brokers: string;
  /** The listener's self-signed certificate, as PEM. */
  ca: string;
  username: string;
  password: string;
}

export interface SecureListener {
  access: SecureAccess;
  properties: Record<string, string>;
  /** SCRAM users are written into the data folder when it is formatted. */
  formatArgs: string[];
}

export async function prepareSecureListener(folder: string): Promise<SecureListener> {
  const username = 'itpay';
  const password = randomBytes(16).toString('hex');
  const keystore = join(folder, 'broker.p12');
  const certificate = join(folder, 'broker.pem');
  const entry = ['-keystore', keystore, '-storepass', password, '-alias', 'broker'];
  const subject = ['-dname', 'CN=local-kafka', '-ext', 'SAN=ip:127.0.0.1'];
  await runTool('keytool', ['-genkeypair', '-keyalg', 'EC', ...entry, ...subject]);
  await runTool('keytool', ['-exportcert', '-rfc', '-file', certificate, ...entry]);

  const jaas = (mechanism: string, module: string): Record<string, string> => ({
    [`listener.name.sasl_ssl.${mechanism}.sasl.jaas.config`]: `${SECURITY}.${module};`,
  });
  return {
    access: {
      brokers: `127.0.0.1:${await freePort()}`,
      ca: await readFile(certificate, 'utf8'),
      username,
      password,
    },
    properties: {
      'ssl.keystore.type': 'PKCS12',
      'ssl.keystore.location': keystore,
      'ssl.keystore.password': password,
      'sasl.enabled.mechanisms': ['PLAIN', ...SCRAM_MECHANISMS].join(),
      ...jaas('plain', `plain.PlainLoginModule required user_${username}="${password}"`),
      ...jaas('scram-sha-256', 'scram.ScramLoginModule required'),
      ...jaas('scram-sha-512', 'scram.ScramLoginModule required'),
    },
    formatArgs: SCRAM_MECHANISMS.flatMap((mechanism) => [
      '--add-scram',
      `${mechanism}=[name=${username},password=${password}]`,
    ]),
  };
}
