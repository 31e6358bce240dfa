import { Controller, Post, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import type { Scope } from '#libs/kernel';
import { Caller, Operation, Idempotent, type IdempotentRequest } from '#libs/runtime/http';
import { ReportAcceptedView } from './confirmation.dto.js';
import { MAX_ATTACHMENTS } from './form/form.js';
import { readForm } from './form/read-form.js';
import { type FieldName, type FieldRule, RULES } from './form/report-fields.js';
import { ReportRecorder } from './report-recorder.js';

const EXAMPLE: Partial<Record<FieldName, string>> = {
  payment_id: 'pi_01KSM4T9QZ7B3D5F8H2JX4K7M2',
  type: 'digital',
  is_test: '1',
  status: 'delivered',
  estimated_delivery_datetime: '2026/05/27 15:00:00 +0800',
  estimated_update_datetime: '2026/05/27 15:00:00 +0800',
  refundable: 'true',
  details: 'The licence went out by e-mail',
};

/** The reference page fills a field that has no example with the word "string". */
function describeField({ expected, required, choices }: FieldRule, example = ''): object {
  const condition = typeof required === 'object' ? ` Required ${required.when}.` : '';
  return {
    type: 'string',
    enum: choices,
    example,
    description: `Must be ${expected}.${condition}`,
  };
}

const FORM_SCHEMA = {
  type: 'object',
  required: RULES.filter(([, { required }]) => required === true).map(([name]) => name),
  properties: {
    ...Object.fromEntries(RULES.map(([name, rule]) => [name, describeField(rule, EXAMPLE[name])])),
    attachments: {
      type: 'array',
      items: { type: 'string', format: 'binary' },
      maxItems: MAX_ATTACHMENTS,
      example: [],
      description: 'Files, in a multipart form; or URLs, which are kept and never fetched.',
    },
  },
};

@ApiTags('Confirmations')
@Controller('api/delivery')
export class ReportController {
  constructor(private readonly recorder: ReportRecorder) {}

  @Post()
  @Operation({
    id: 'reportDelivery',
    summary: "Report how a delivery is going, in Paymentwall's format",
    description: 'It is kept as your own claim. It changes no delivery and makes no receipt.',
    whileSuspended: true,
    access: 'merchant',
    resource: 'deliveries',
    dialect: 'paymentwall',
    body: 'raw',
    creates: true,
    returns: ReportAcceptedView,
    errors: [
      'invalid_payment_intent',
      'not_found',
      'limit_reached',
      'storage_quota_exceeded',
      'unsupported_media_type',
    ],
  })
  @ApiConsumes('application/x-www-form-urlencoded', 'multipart/form-data')
  @ApiBody({ schema: FORM_SCHEMA })
  async report(
    @Caller() owner: Scope,
    @Req() request: FastifyRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<ReportAcceptedView> {
    return repeat.answer(
      await this.recorder.report(owner, (sink) => readForm(request, sink), repeat.key),
    );
  }
}
