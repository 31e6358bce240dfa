import type { TestProject } from 'vitest/node';
import { startKafka, startS3 } from '#testing/local-servers';

declare module 'vitest' {
  interface ProvidedContext {
    /** Given only to the tests of the cluster shape. */
    sharedServers?: { kafkaBrokers: string; s3Endpoint: string };
  }
}

/** These two start slowly, so all test files share them, each with its own topic and bucket. */
export default async function setup(project: TestProject) {
  const [kafka, s3] = await Promise.all([startKafka(), startS3()]);
  project.provide('sharedServers', { kafkaBrokers: kafka.brokers, s3Endpoint: s3.endpoint });
  return async () => void (await Promise.all([kafka.remove(), s3.remove()]));
}
