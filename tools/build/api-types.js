// Writes the API's types from the compiled server's own OpenAPI document, so that they cannot drift.
import 'reflect-metadata';
import { writeFileSync } from 'node:fs';
import openapiTS, { astToString } from 'openapi-typescript';
import { describeEveryService } from '../../dist/apps/cli/src/serve/describe.js';

const types = await openapiTS(await describeEveryService(), { defaultNonNullable: false });
writeFileSync('libs/sdk/api-types/src/generated.ts', astToString(types));
