import { ApiProperty } from '@nestjs/swagger';
import type { Image } from '#libs/contracts';
import { RecordView } from '#libs/runtime/http';
import type { Site } from '#libs/runtime/settings';
import { IMAGE_TYPES } from './image-format.js';

export class ImageView extends RecordView {
  @ApiProperty({ description: 'Anyone who has this address can see the image.' })
  url!: string;

  @ApiProperty({ enum: IMAGE_TYPES })
  content_type!: string;

  @ApiProperty({ type: 'integer', description: 'In pixels.' })
  width!: number;

  @ApiProperty({ type: 'integer', description: 'In pixels.' })
  height!: number;

  @ApiProperty({ type: 'integer', description: 'In bytes.' })
  size!: number;
}

export class DeletedImageView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  livemode!: boolean;

  @ApiProperty()
  deleted!: boolean;
}

export function presentImage(image: Image, site: Site): ImageView {
  const { imageId: id, livemode, contentType, width, height, size, addedAt } = image;
  return {
    id,
    livemode,
    url: site.imageUrl(id),
    content_type: contentType,
    width,
    height,
    size,
    created: addedAt,
    created_at: addedAt,
  };
}
