import type { DynamicModule, INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { withRequestExamples } from './request-examples.js';

const INTRODUCTION = `Take a QR-wallet payment and deliver the digital goods: once, to the right buyer, with proof.

To sell, register and activate a **service** and upload the **goods**. Then, for each buyer, create a **payment**, and a **delivery** once it has succeeded. With a test key, the **sandbox** plays the payer.

Errors are \`{error: {code, message, details?}, request_id}\`. Times are UTC, amounts are minor units, and an unknown field is refused by name.

In the examples, put your own ids, checksums and credentials, and your own server in place of \`shop.example\`.`;

/** Call it before creating the real application, as it turns Nest's one logger off. */
export async function describeApi(
  everyService: DynamicModule,
  version: string,
): Promise<() => OpenAPIObject> {
  const outline = new DocumentBuilder()
    .setTitle('ItPay gateway')
    .setVersion(version)
    .setDescription(INTRODUCTION)
    .addBearerAuth(bearer("A merchant's `sk_test_…` or `sk_liv_…` key."), 'merchant')
    .addBearerAuth(bearer("A payment's `client_secret`."), 'payer')
    .addBearerAuth(bearer("The operator's `ITPAY_ADMIN_TOKEN`, or a named token."), 'admin')
    .addApiKey(
      {
        type: 'apiKey',
        in: 'header',
        name: 'X-ApiKey',
        description: "A merchant's key, where Paymentwall's clients put it.",
      },
      'paymentwall',
    )
    .build();
  // A preview constructs nothing, so it can describe services that run in other processes.
  const preview = await NestFactory.create(everyService, new FastifyAdapter(), {
    preview: true,
    logger: false,
  });
  return () => withRequestExamples(SwaggerModule.createDocument(preview, outline));
}

/** Serves the OpenAPI document, and a reference page whose every file comes from this server. */
export function serveReference(app: INestApplication, document: () => OpenAPIObject): void {
  SwaggerModule.setup('docs', app, document, {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    customSiteTitle: 'ItPay API reference',
    customCss: '.swagger-ui .topbar { display: none }',
    // The default validator is a public service, which the page would call.
    swaggerOptions: { validatorUrl: null, defaultModelsExpandDepth: 0 },
  });
}

function bearer(description: string): Parameters<DocumentBuilder['addBearerAuth']>[0] {
  return { type: 'http', scheme: 'bearer', bearerFormat: 'opaque', description };
}
