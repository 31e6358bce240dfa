import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Clock } from '#libs/kernel';
import { Operation } from '#libs/runtime/http';
import { dateOf, plusDays } from '../calendar.js';
import { CurrentBooks } from './current-books.js';
import { presentVolume, VolumesQuery, VolumesView } from './volume.dto.js';

@ApiTags('Reconciliation')
@Controller('v1/admin/volumes')
export class VolumesController {
  constructor(
    private readonly books: CurrentBooks,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Operation({
    id: 'getVolumes',
    summary: 'Sum up the recent sales of several merchants',
    description: 'An id that no merchant has gets a volume of nothing.',
    access: 'admin',
    resource: 'merchants',
    returns: VolumesView,
  })
  async get(@Query() { merchant_ids: ids, days, mode }: VolumesQuery): Promise<VolumesView> {
    const end = dateOf(this.clock.now());
    const start = plusDays(end, 1 - days);
    const owners = [...new Set(ids)].map((merchantId) => ({
      merchantId,
      livemode: mode === 'live',
    }));
    const volumes = (await this.books.of(owners)).map(({ recorded, current }) =>
      presentVolume((current ?? recorded).books, start, current !== undefined),
    );
    return { start, end, volumes };
  }
}
