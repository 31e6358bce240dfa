// Makes `itpay-sdk`, a package with no dependencies, from libs/sdk. The API's types must be built.
// It writes a tarball into the current folder, or with `--folder DIR` the unpacked package there.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import ts from 'typescript';
import { build } from 'vite';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const LIBS = join(ROOT, 'libs');
const ENTRY = join(LIBS, 'sdk/src/index.ts');
/** Of the kernel, only the error codes are wanted: the rest would bring the server's types along. */
const TYPE_SOURCES = {
  '#libs/sdk/api-types': join(LIBS, 'sdk/api-types/src/index.ts'),
  '#libs/kernel': join(LIBS, 'kernel/src/errors.ts'),
  '#libs/protocol': join(LIBS, 'protocol/src/index.ts'),
};

function bundle(folder) {
  return build({
    configFile: false,
    root: ROOT,
    logLevel: 'warn',
    publicDir: false,
    resolve: { alias: { '#libs/protocol': TYPE_SOURCES['#libs/protocol'] } },
    ssr: { noExternal: true },
    build: {
      ssr: ENTRY,
      outDir: folder,
      emptyOutDir: false,
      target: 'node20',
      license: { fileName: 'THIRD-PARTY-LICENSES.md' },
      rolldownOptions: { output: { entryFileNames: 'index.js' } },
    },
  });
}

function writeTypes(folder) {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.base.json'), ts.sys.readFile);
  const program = ts.createProgram([ENTRY], {
    ...ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT).options,
    paths: Object.fromEntries(Object.entries(TYPE_SOURCES).map(([name, file]) => [name, [file]])),
    typeRoots: [join(ROOT, 'node_modules/@types')],
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
    rootDir: LIBS,
    outDir: join(folder, 'types'),
  });
  const { diagnostics } = program.emit(undefined, (file, text, _mark, _onError, [source]) => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, withRelativeImports(text, source.fileName));
  });
  if (diagnostics.length > 0) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  }
}

function withRelativeImports(text, sourceFile) {
  return text.replace(/#libs\/[\w/-]+/g, (name) => {
    if (!TYPE_SOURCES[name]) throw new Error(`${sourceFile} imports ${name}, which is not packed`);
    return relative(dirname(sourceFile), TYPE_SOURCES[name]).replace(/\.ts$/, '.js');
  });
}

function writeManifest(folder) {
  const { version, license, engines } = JSON.parse(readFileSync(join(ROOT, 'package.json')));
  const types = './types/sdk/src/index.d.ts';
  const manifest = {
    name: 'itpay-sdk',
    version,
    description: 'A typed client for the ItPay gateway, with verification and downloads.',
    private: true,
    license,
    type: 'module',
    engines,
    sideEffects: false,
    main: './index.js',
    types,
    exports: { '.': { types, default: './index.js' }, './package.json': './package.json' },
  };
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
  cpSync(join(ROOT, 'docs/merchant/sdk.md'), join(folder, 'README.md'));
}

async function assemble(folder) {
  await bundle(folder);
  writeTypes(folder);
  writeManifest(folder);
}

const { values } = parseArgs({ options: { folder: { type: 'string' } } });
if (values.folder) {
  await assemble(resolve(values.folder));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-sdk-'));
  try {
    await assemble(folder);
    execFileSync('npm', ['pack', '--silent', folder], { stdio: 'inherit' });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
