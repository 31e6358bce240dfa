import { buffer } from 'node:stream/consumers';
import { Controller, Delete, Get, Param, Post, Query, Req, Res } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { StorageQuota } from '#libs/domain/quota';
import { type Scope, scopeKey } from '#libs/kernel';
import {
  Caller,
  declaredLength,
  Idempotent,
  type IdempotentRequest,
  listOf,
  type ListView,
  Operation,
  PageQuery,
  paginate,
  readRawBody,
} from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { IMAGE_TYPES, MAX_IMAGE_BYTES, MAX_IMAGE_SIDE } from './image-format.js';
import { DeletedImageView, ImageView, presentImage } from './image.dto.js';
import { Images, MAX_IMAGES } from './images.js';

const BINARY = { schema: { type: 'string', format: 'binary' } };

@ApiTags('Shop')
@Controller('v1/images')
export class ImagesController {
  constructor(
    private readonly images: Images,
    private readonly quota: StorageQuota,
    private readonly site: Site,
  ) {}

  @Post()
  @Operation({
    id: 'uploadImage',
    summary: 'Upload a logo or a cover',
    description: `The body is a PNG, JPEG or WebP file of up to ${MAX_IMAGE_BYTES / 2 ** 20} MiB and ${MAX_IMAGE_SIDE} pixels a side. Each mode holds ${MAX_IMAGES} images. One that nothing uses is deleted after a day.`,
    access: 'merchant',
    resource: 'services',
    body: 'raw',
    creates: true,
    returns: ImageView,
    errors: ['limit_reached', 'storage_quota_exceeded'],
  })
  @ApiConsumes('application/octet-stream')
  @ApiBody(BINARY)
  async upload(
    @Caller() owner: Scope,
    @Req() request: FastifyRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<ImageView> {
    const meter = await this.quota.meter(owner, ['images'], declaredLength(request));
    const bytes = await buffer(meter(readRawBody(request, MAX_IMAGE_BYTES)));
    return presentImage(repeat.answer(await this.images.add(owner, bytes, repeat.key)), this.site);
  }

  @Get()
  @Operation({
    id: 'listImages',
    summary: 'List images, newest first',
    access: 'merchant',
    resource: 'services',
    returns: listOf(ImageView),
  })
  async list(@Caller() owner: Scope, @Query() query: PageQuery): Promise<ListView<ImageView>> {
    const page = await this.images.list.page(scopeKey(owner), query);
    return paginate(page, query, (image) => presentImage(image, this.site));
  }

  @Get(':id')
  @Operation({
    id: 'getImage',
    summary: "Read an image's address and size",
    access: 'merchant',
    resource: 'services',
    returns: ImageView,
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<ImageView> {
    return presentImage(await this.images.get(owner, id), this.site);
  }

  @Get(':id/content')
  @Operation({
    id: 'getImageContent',
    summary: 'Get the image itself',
    access: 'public',
    returns: { content: Object.fromEntries(IMAGE_TYPES.map((type) => [type, BINARY])) },
    errors: ['not_found'],
  })
  async content(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    const { image, content } = await this.images.open(id);
    await reply
      .headers({
        'Content-Type': image.contentType,
        'Content-Length': image.size,
        // An image never changes, but one that was deleted should leave the caches soon.
        'Cache-Control': 'public, max-age=86400, immutable',
        'Content-Security-Policy': "default-src 'none'; style-src 'unsafe-inline'; sandbox",
        ...(!image.livemode && { 'X-Robots-Tag': 'noindex' }),
      })
      .send(content);
  }

  @Delete(':id')
  @Operation({
    id: 'deleteImage',
    summary: 'Delete an image',
    description: 'Refused while it is the logo or a cover.',
    access: 'merchant',
    resource: 'services',
    returns: DeletedImageView,
    errors: ['not_found', 'invalid_state'],
  })
  async remove(@Caller() owner: Scope, @Param('id') id: string): Promise<DeletedImageView> {
    await this.images.remove(owner, id);
    return { id, livemode: owner.livemode, deleted: true };
  }
}
