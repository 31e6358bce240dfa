// Prints, as JSON, what the built package offers to programs. Run it in the repository's root.
import 'reflect-metadata';
import { globSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { CATALOGUE, WEBHOOK_EVENT_TYPES } from '#libs/contracts';
import { ERROR_STATUS } from '#libs/kernel';
import { readSettings } from '#libs/runtime/settings';
import * as sdk from '#libs/sdk';
import { program } from '../../../../dist/apps/cli/src/program.js';
import { describeEveryService } from '../../../../dist/apps/cli/src/serve/describe.js';

const read = (path) => readFileSync(path, 'utf8');

function matchesIn(files, pattern) {
  return globSync(files).flatMap((path) =>
    [...read(path).matchAll(pattern)].map(([, name]) => name),
  );
}

function* commandLine(command, path) {
  yield path;
  for (const { short, long, required } of command.options) {
    for (const flag of [short, long].filter(Boolean))
      yield `${path} ${flag}${required ? ' VALUE' : ''}`;
  }
  for (const [index, { argChoices = [], required }] of command.registeredArguments.entries()) {
    const argument = `${path} argument ${index + 1}`;
    yield argument;
    if (!required) yield `${argument} may be left out`;
    for (const choice of argChoices) yield `${argument} may be ${choice}`;
  }
  for (const child of command.commands) yield* commandLine(child, `${path} ${child.name()}`);
}

/** The variables that are really looked up, with every optional group switched on. */
function settings() {
  const given = {
    ITPAY_EVENTSTORE_URL: 'esdb://localhost',
    ITPAY_KAFKA_BROKERS: 'localhost:1',
    ITPAY_REDIS_URL: 'redis://localhost',
    ITPAY_BLOB_URL: 'file:///goods',
    ITPAY_MASTER_KEY: '0'.repeat(64),
    ITPAY_KAFKA_SASL: 'plain',
    ITPAY_KAFKA_USERNAME: 'name',
    ITPAY_KAFKA_PASSWORD: 'password',
  };
  const asked = [];
  readSettings(new Proxy(given, { get: (_, name) => (asked.push(name), given[name]) }));
  return [...asked, ...matchesIn('dist/apps/cli/**/*.js', /[.'](ITPAY_[A-Z_]+)\b(?![: ]\w)/g)];
}

function* chartValues(root, { $ref, allOf = [], properties = {} } = root, path = '') {
  const target = $ref
    ?.split('/')
    .slice(1)
    .reduce((at, key) => at[key], root);
  for (const part of target ? [target, ...allOf] : allOf) yield* chartValues(root, part, path);
  for (const [name, schema] of Object.entries(properties)) {
    yield path + name;
    yield* chartValues(root, schema, `${path}${name}.`);
  }
}

/** Types too, which leave no trace in the build. */
function sdkExports() {
  const entry = 'libs/sdk/src/index.ts';
  const { compilerOptions } = JSON.parse(read('tsconfig.base.json'));
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, '.');
  const sources = ts.createProgram([entry], {
    ...options,
    pathsBasePath: process.cwd(),
    lib: undefined,
    noLib: true,
    types: [],
  });
  const checker = sources.getTypeChecker();
  const module = checker.getSymbolAtLocation(sources.getSourceFile(entry));
  return checker.getExportsOfModule(module).map(({ name }) => name);
}

/** Fields that hold a function too, which is what most of a resource's methods are. */
function* methodsOf(object, path) {
  for (let at = object; at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (typeof value === 'function' && name !== 'constructor') yield `${path}.${name}`;
    }
  }
}

function* sdkMethods() {
  const client = new sdk.ItPay({ url: 'http://localhost' });
  yield* methodsOf(client, 'ItPay');
  for (const [name, resource] of Object.entries(client))
    yield* methodsOf(resource, `ItPay.${name}`);
  yield* methodsOf(sdk.ItPayPayer.prototype, 'ItPayPayer');
}

const api = await describeEveryService();
const kinds = {
  command: commandLine(program, 'itpay'),
  setting: settings(),
  'chart value': chartValues(JSON.parse(read('helm/itpay-gateway/values.schema.json'))),
  error: Object.entries(ERROR_STATUS).map(([code, status]) => `${status} ${code}`),
  webhook: WEBHOOK_EVENT_TYPES,
  event: Object.entries(CATALOGUE).flatMap(([category, schemas]) =>
    schemas.map(({ name }) => `${category} ${name}`),
  ),
  'mcp tool': matchesIn('dist/apps/gateway/src/mcp/*.js', /registerTool\(\s*'(\w+)'/g),
  'sdk export': sdkExports(),
  'sdk schema': Object.keys(api.components.schemas),
  'sdk method': sdkMethods(),
};
const names = Object.entries(kinds).flatMap(([kind, found]) => {
  const lines = [...new Set(found)].sort().map((name) => `${kind}: ${name}`);
  if (lines.length === 0) throw new Error(`Found no ${kind}`);
  return lines;
});
console.log(JSON.stringify({ names, api }));
