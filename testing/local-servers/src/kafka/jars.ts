import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cachedTool, runTool } from '../tools.js';

const KAFKA_VERSION = '4.4.0';
const COPY_GOAL = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

/** Kafka's artifact brings no logger, and without one it never says that it has started. */
const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>itpay</groupId>
  <artifactId>local-kafka</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka_2.13</artifactId>
      <version>${KAFKA_VERSION}</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <version>1.7.36</version>
    </dependency>
  </dependencies>
</project>
`;

/** The class path of Apache Kafka. The first call on a machine has Maven download it. */
export async function kafkaClassPath(): Promise<string> {
  const folder = await cachedTool(`kafka-${KAFKA_VERSION}`, async (draft) => {
    const pom = join(draft, 'pom.xml');
    await writeFile(pom, POM);
    await runTool('mvn', ['-B', '-q', '-f', pom, COPY_GOAL, `-DoutputDirectory=${draft}`]);
  });
  return join(folder, '*');
}
