import { describe } from 'vitest';
import { hasTools, PYTHON_TOOLS } from '#testing/local-servers';
import { testConformance } from './every-route/conformance.js';
import { testCredentials } from './every-route/credentials.js';
import { testIsolation } from './every-route/isolation.js';

// One gateway serves all three, since giving it an object for each route takes longer than they do.
describe('each route', () => {
  testCredentials();
  testIsolation();
});

// Last, as it uses the objects up. It also shows that the outsiders' requests work for the owner.
describe.runIf(hasTools('the OpenAPI document', PYTHON_TOOLS))('Schemathesis', testConformance);
