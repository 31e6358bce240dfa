import { describe } from 'vitest';
import { SCHEMATHESIS_TOOLS } from '#testing/local-servers';
import { hasTools } from '#testing/test-kit';
import { testConformance } from './every-route/conformance.js';
import { testCredentials } from './every-route/credentials.js';
import { testStrangers } from './every-route/strangers.js';

// One gateway serves all three, since giving it an object for each route takes longer than they do.
describe('each route', () => {
  testCredentials();
  testStrangers();
});

// Last, as it uses the objects up. It also shows that the strangers' requests work for the owner.
describe.runIf(hasTools('the OpenAPI document', SCHEMATHESIS_TOOLS))(
  'Schemathesis',
  testConformance,
);
