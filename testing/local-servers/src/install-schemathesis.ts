import { cachedPython, type Tools } from './tools.js';

const SCHEMATHESIS_VERSION = '4.32.5';

/** Hypothesis draws the values, so a seed repeats a run only while that is pinned too. */
const PACKAGES = [`schemathesis==${SCHEMATHESIS_VERSION}`, 'hypothesis==6.177.1'];

export const SCHEMATHESIS_TOOLS: Tools = {
  python3: '3.10 or later: apt install python3-venv, or brew install python',
};

/** Resolves with a Python that has Schemathesis, installing it on first use. */
export function installSchemathesis(): Promise<string> {
  return cachedPython(`schemathesis-${SCHEMATHESIS_VERSION}`, PACKAGES);
}
