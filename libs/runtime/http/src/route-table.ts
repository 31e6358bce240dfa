import { RequestMethod, type Type } from '@nestjs/common';
import type { FastifyContextConfig } from 'fastify';

/** Where `@RouteConfig` keeps its value; Nest does not export the key. */
const ROUTE_CONFIG = '__fastify_route_config__';

export interface Route {
  method: string;
  url: string;
  config: FastifyContextConfig;
}

/** The routes that a module's controllers declare, read without starting the module. */
export function routesOf(module: Type): Route[] {
  const controllers = Reflect.getMetadata('controllers', module) as Type[];
  return controllers.flatMap((controller) =>
    Object.values(Object.getOwnPropertyDescriptors(controller.prototype as object)).flatMap(
      ({ value: handler }: { value?: object }) => {
        const method =
          handler && (Reflect.getMetadata('method', handler) as RequestMethod | undefined);
        if (!handler || method === undefined) return [];
        const segments = [controller, handler].flatMap((part) =>
          String(Reflect.getMetadata('path', part)).split('/').filter(Boolean),
        );
        const config = Reflect.getMetadata(ROUTE_CONFIG, handler) as FastifyContextConfig;
        return [{ method: RequestMethod[method], url: `/${segments.join('/')}`, config }];
      },
    ),
  );
}
