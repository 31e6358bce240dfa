import type { Type } from '@nestjs/common';
import { type ApiResponseOptions, getSchemaPath } from '@nestjs/swagger';

/** The controller has to list the view in `@ApiExtraModels`. */
export function jsonOrCsv(view: Type): ApiResponseOptions {
  return {
    content: {
      'application/json': { schema: { $ref: getSchemaPath(view) } },
      'text/csv': { schema: { type: 'string' } },
    },
  };
}
