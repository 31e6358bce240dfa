// Fills the tool cache ahead of the tests, which would otherwise wait for it.
import { installOperatorModels } from './helm/operator-models.js';
import { kafkaClassPath } from './kafka/jars.js';
import {
  installKubernetesValidate,
  installPyNaCl,
  installSchemathesis,
} from './python-packages.js';

await Promise.all([
  kafkaClassPath(),
  installOperatorModels(),
  installKubernetesValidate(),
  installPyNaCl(),
  installSchemathesis(),
]);
