// Each function resolves with a Python that has the package, which it installs on first use.
import { join } from 'node:path';
import { cachedTool, runTool, type Tools } from './tools.js';

export const PYTHON_TOOLS: Tools = {
  python3: '3.10 or later: apt install python3-venv, or brew install python',
};

/** Hypothesis draws the values, so a seed repeats a run only while that is pinned too. */
export function installSchemathesis(): Promise<string> {
  return pythonWith('schemathesis==4.32.5', 'hypothesis==6.177.1');
}

export function installKubernetesValidate(): Promise<string> {
  return pythonWith('kubernetes-validate==1.37.0');
}

export function installPyNaCl(): Promise<string> {
  return pythonWith('pynacl==1.6.2');
}

/** Run a package with `python -m`: its scripts name the folder that the venv was made in. */
async function pythonWith(main: string, ...others: string[]): Promise<string> {
  const pythonOf = (venv: string): string => join(venv, 'bin', 'python');
  const venv = await cachedTool(main.replace('==', '-'), async (draft) => {
    await runTool('python3', ['-m', 'venv', draft]);
    const pip = ['-m', 'pip', 'install', '--quiet', '--no-input', '--no-compile'];
    await runTool(pythonOf(draft), [...pip, main, ...others]);
  });
  return pythonOf(venv);
}
