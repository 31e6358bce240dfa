import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Logger, notFound } from '#libs/kernel';
import { ActionRecorder, type QuarantinedStream, ReadModels } from '#libs/runtime/event-sourcing';
import { listOf, type ListView, Operation, PageQuery, paginate } from '#libs/runtime/http';
import { parseQuarantineId, presentQuarantined, QuarantinedStreamView } from './quarantine.dto.js';

function subjectOf({ merchantId, stream }: QuarantinedStream): {
  merchantId?: string;
  objectId: string;
} {
  return { merchantId, objectId: stream };
}

@ApiTags('Operations')
@Controller('v1/admin/quarantine')
export class QuarantineController {
  constructor(
    private readonly readModels: ReadModels,
    private readonly actions: ActionRecorder,
    private readonly logger: Logger,
  ) {}

  @Get()
  @Operation({
    id: 'listQuarantinedStreams',
    summary: 'List the streams that a read model could not fold',
    description: 'A stream is listed once for each such read model.',
    access: 'admin',
    resource: 'repairs',
    returns: listOf(QuarantinedStreamView),
  })
  async list(@Query() query: PageQuery): Promise<ListView<QuarantinedStreamView>> {
    return paginate(await this.readModels.quarantines.page(query), query, (found) =>
      presentQuarantined(found),
    );
  }

  @Post(':id/retry')
  @Operation({
    id: 'retryQuarantinedStream',
    summary: 'Fold the stream again, in every read model that has quarantined it',
    description: 'The status is then `released`, or `quarantined` with the new reason.',
    access: 'admin',
    resource: 'repairs',
    returns: QuarantinedStreamView,
    errors: ['not_found'],
  })
  async retry(@Param('id') id: string): Promise<QuarantinedStreamView> {
    const { quarantines } = this.readModels;
    const before = await this.get(id);
    await this.actions.record('quarantined_stream.retried', subjectOf(before));
    await quarantines.retry(before.stream);
    const after = await quarantines.find(before.projection, before.stream);
    if (after) return presentQuarantined(after);
    this.logger.info({ stream: before.stream }, 'stream released from quarantine');
    return presentQuarantined(before, 'released');
  }

  @Post(':id/dismiss')
  @Operation({
    id: 'dismissQuarantinedStream',
    summary: 'Accept that the stream cannot be mended',
    description:
      "It leaves the list, and no longer holds up the day's close. Lists and the books keep what was known of it. It can still be retried by its id.",
    access: 'admin',
    resource: 'repairs',
    returns: QuarantinedStreamView,
    errors: ['not_found'],
  })
  async dismiss(@Param('id') id: string): Promise<QuarantinedStreamView> {
    const found = await this.get(id);
    await this.actions.record('quarantined_stream.dismissed', subjectOf(found));
    await this.readModels.quarantines.dismiss(found.stream);
    this.logger.warn({ stream: found.stream }, 'quarantined stream dismissed');
    return presentQuarantined(found, 'dismissed');
  }

  private async get(id: string): Promise<QuarantinedStream> {
    const { projection, stream } = parseQuarantineId(id);
    const found = await this.readModels.quarantines.find(projection, stream);
    if (!found) throw notFound('quarantined stream', id);
    return found;
  }
}
