import { Controller, Get, Header } from '@nestjs/common';
import { ApiProperty, ApiTags } from '@nestjs/swagger';
import { SigningKeys } from '#libs/domain/directory';
import type { PublicJwk } from '#libs/protocol';
import { Operation } from '#libs/runtime/http';

class KeySetView {
  @ApiProperty({ type: 'array', items: { type: 'object', additionalProperties: true } })
  keys!: PublicJwk[];
}

@ApiTags('Buyers')
@Controller('.well-known')
export class ReceiptKeysController {
  constructor(private readonly signingKeys: SigningKeys) {}

  @Get('jwks.json')
  @Header('Cache-Control', 'public, max-age=300')
  @Header('Access-Control-Allow-Origin', '*')
  @Operation({
    id: 'getReceiptKeys',
    summary: "The public keys that verify a receipt's JWS",
    access: 'public',
    returns: KeySetView,
  })
  async keys(): Promise<KeySetView> {
    return { keys: await this.signingKeys.publicKeys() };
  }
}
