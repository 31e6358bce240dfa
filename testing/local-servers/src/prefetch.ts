// Fills the tool cache ahead of the tests, which would otherwise wait for it.
import { installSchemathesis } from './install-schemathesis.js';
import { kafkaClassPath } from './kafka/jars.js';

await Promise.all([kafkaClassPath(), installSchemathesis()]);
