import { Controller, Param, Post, Query, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import type { Scope } from '#libs/kernel';
import { Caller, Operation } from '#libs/runtime/http';
import { KeyPools } from '../../pools/key-pools.js';
import { MAX_IMPORT_KEYS, MAX_KEY_LENGTH } from '../../pools/limits.js';
import { MAX_KEY_FILE_BYTES } from '../limits.js';
import { InvalidKeyFile } from '../problems.js';
import { KeyFile } from '../reading/key-file.js';
import { ImportSlots } from './import-slots.js';
import { KeyFilePreviewView, KeyFileQuery, KeyImportView } from './key-files.dto.js';
import { presentImport, presentPreview } from './key-files.presenter.js';
import { uploadOf } from './upload.js';

const BODY = `The body is the file itself: text, CSV or .xlsx, of up to ${MAX_KEY_FILE_BYTES / 1024 ** 2} MiB and ${MAX_IMPORT_KEYS} keys. A key has up to ${MAX_KEY_LENGTH} characters.`;

@ApiTags('Key pools')
@Controller('v1/key-pools/:id/keys')
export class KeyFilesController {
  private readonly slots = new ImportSlots();

  constructor(private readonly pools: KeyPools) {}

  @Post()
  @Operation({
    id: 'importKeys',
    summary: 'Add the keys in a file to a pool',
    description: `${BODY} All of the keys are added, or none. Repeating it adds nothing.`,
    access: 'merchant',
    resource: 'key_pools',
    body: 'raw',
    returns: KeyImportView,
    errors: [
      'invalid_key_file',
      'not_found',
      'limit_reached',
      'storage_quota_exceeded',
      'goods_unavailable',
    ],
  })
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  async import(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Query() query: KeyFileQuery,
    @Req() request: FastifyRequest,
  ): Promise<KeyImportView> {
    await this.pools.get(owner, id);
    await using upload = uploadOf(request);
    using held = new DisposableStack();
    held.defer(await this.slots.take(owner, request));
    await using file = await KeyFile.open(upload, query);
    return presentImport(file, await this.pools.add(owner, id, file.keys()));
  }

  @Post('preview')
  @Operation({
    id: 'previewKeys',
    summary: 'Show what importing a file would do, and store nothing',
    description: `${BODY} Where an import would be refused, \`problem\` says why, beside the rows from which to choose the options.`,
    whileSuspended: true,
    access: 'merchant',
    resource: 'key_pools',
    body: 'raw',
    returns: KeyFilePreviewView,
    errors: ['invalid_key_file', 'not_found', 'limit_reached', 'goods_unavailable'],
  })
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  async preview(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Query() query: KeyFileQuery,
    @Req() request: FastifyRequest,
  ): Promise<KeyFilePreviewView> {
    await this.pools.get(owner, id);
    await using upload = uploadOf(request);
    using held = new DisposableStack();
    held.defer(await this.slots.take(owner, request));
    await using file = await KeyFile.open(upload, query);
    const outcome = await this.pools
      .add(owner, id, file.keys(), { dryRun: true })
      .catch((error: unknown) => {
        if (error instanceof InvalidKeyFile) return error;
        throw error;
      });
    return presentPreview(file, outcome);
  }
}
