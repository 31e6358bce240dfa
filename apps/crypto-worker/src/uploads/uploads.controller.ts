import { Controller, Post, Query, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { StorageQuota } from '#libs/domain/quota';
import { Refusal, type Scope } from '#libs/kernel';
import { CATALOGUE_ROLES } from '#libs/permissions';
import {
  Caller,
  declaredLength,
  Operation,
  readRawBody,
  Idempotent,
  type IdempotentRequest,
} from '#libs/runtime/http';
import { Settings } from '#libs/runtime/settings';
import { UploadQuery, UploadView } from './upload.dto.js';
import { Uploads } from './uploads.js';

@ApiTags('Goods')
@Controller('v1/goods')
export class UploadsController {
  constructor(
    private readonly uploads: Uploads,
    private readonly quota: StorageQuota,
    private readonly settings: Settings,
  ) {}

  @Post()
  @Operation({
    id: 'uploadGoods',
    summary: 'Upload a file to sell',
    description:
      'The body is the file itself. The same bytes are stored once, and uploading them again repairs a damaged copy.',
    access: 'merchant',
    resource: 'deliveries',
    body: 'raw',
    creates: true,
    roles: CATALOGUE_ROLES,
    returns: UploadView,
    errors: ['checksum_mismatch', 'unsupported_media_type', 'storage_quota_exceeded', 'taken_down'],
  })
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  async upload(
    @Caller() owner: Scope,
    @Query() query: UploadQuery,
    @Req() request: FastifyRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<UploadView> {
    // Stored as it came, a form would sell the file with the form's wrapping around it.
    if (/^multipart\/form-data/i.test(request.headers['content-type'] ?? '')) {
      const message = 'Send the file itself as the body, not a form: curl --data-binary @FILE.';
      throw new Refusal('unsupported_media_type', message);
    }
    const body = readRawBody(request, this.settings.maxGoodsBytes);
    const meter = await this.quota.meter(
      owner,
      ['uploaded_goods', 'fetched_goods'],
      declaredLength(request),
    );
    return repeat.answer(await this.uploads.store(owner, meter(body), query, repeat.key));
  }
}
