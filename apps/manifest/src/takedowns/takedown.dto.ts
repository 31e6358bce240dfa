import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { allBlocksOf, type Manifest } from '#libs/contracts';
import { ModePageQuery, presentTakedown, TakedownView } from '#libs/domain/goods';
import { ChoiceField } from '#libs/runtime/http';
import type { Site } from '#libs/runtime/settings';
import { PublicServiceView } from '../manifests/manifest.dto.js';
import { presentPublicly } from '../manifests/manifest.mapper.js';

export class MerchantServicesQuery extends ModePageQuery {
  @ChoiceField({
    description: 'Only those that are taken down.',
    of: ['taken_down'],
    optional: true,
  })
  status?: 'taken_down';
}

class SoldFileView {
  @ApiProperty()
  checksum!: string;

  @ApiPropertyOptional({ type: String })
  filename?: string;
}

/** Leaves out the merchant's URLs, which may hold credentials. */
export class MerchantServiceView extends PublicServiceView {
  @ApiProperty({ type: [SoldFileView], description: 'The files that the gateway serves for it.' })
  files!: SoldFileView[];

  @ApiPropertyOptional({ type: TakedownView })
  takedown?: TakedownView;
}

export function presentToOperator(manifest: Manifest, site: Site): MerchantServiceView {
  const files = new Map(
    allBlocksOf(manifest)
      .filter(({ checksum, sealedCallbackUrl }) => checksum && !sealedCallbackUrl)
      .map(({ checksum, filename }) => [checksum, { checksum, filename }]),
  );
  return Object.assign(presentPublicly(manifest, site), {
    files: [...files.values()],
    takedown: presentTakedown(manifest.takedown),
  });
}
