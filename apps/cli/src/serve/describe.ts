import { Module } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import { describeApi } from '#apps/gateway';
import { HealthController } from '#libs/runtime/http';
import { SERVICES } from '../services.js';
import { VERSION } from '../version.js';
import { type Platform, PlatformModule } from './platform.module.js';

@Module({ controllers: [HealthController] })
export class RootModule {}

/** The OpenAPI document, with nothing started: describing constructs no provider. */
export async function describeEveryService(): Promise<OpenAPIObject> {
  const platform = PlatformModule.over({ storage: {} } as Platform);
  const imports = [platform, ...Object.values(SERVICES).map(({ module }) => module)];
  return (await describeApi({ module: RootModule, imports }, VERSION))();
}
