import { Controller, Post } from '@nestjs/common';
import { ApiProperty, ApiTags } from '@nestjs/swagger';
import { SigningKeys } from '#libs/domain/directory';
import { Operation, TimeProperty } from '#libs/runtime/http';

class SigningKeyView {
  @ApiProperty({ description: 'The new key in `/.well-known/jwks.json`.' })
  kid!: string;

  @ApiProperty({ type: 'integer', description: 'How many rotations there have been.' })
  generation!: number;

  @TimeProperty()
  rotated_at!: string;
}

@ApiTags('Operations')
@Controller('v1/admin/signing-key')
export class SigningKeyController {
  constructor(private readonly keys: SigningKeys) {}

  @Post('rotate')
  @Operation({
    id: 'rotateSigningKey',
    summary: 'Sign receipts and checkpoints with a new key',
    description: 'Earlier keys stay published. Rotations must be six minutes apart.',
    access: 'admin',
    resource: 'installation',
    returns: SigningKeyView,
    errors: ['invalid_state'],
  })
  async rotate(): Promise<SigningKeyView> {
    const { kid, generation, rotatedAt } = await this.keys.rotate();
    return { kid, generation, rotated_at: rotatedAt };
  }
}
