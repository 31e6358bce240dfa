import { Controller, Get, Header, Post } from '@nestjs/common';
import { ApiProperty, ApiTags } from '@nestjs/swagger';
import type { Checkpoint } from '#libs/audit';
import { Refusal } from '#libs/kernel';
import { Operation, TimeProperty } from '#libs/runtime/http';
import { Checkpoints } from './checkpoints.js';

class CheckpointView {
  @ApiProperty({ type: 'integer' })
  number!: number;

  @ApiProperty({ type: 'integer', description: 'How many events it covers, from the first on.' })
  events!: number;

  @ApiProperty({ description: 'The hash of those events, in order.' })
  log_hash!: string;

  @TimeProperty()
  created_at!: string;

  @ApiProperty({ description: 'Signs the fields above. `/.well-known/jwks.json` has the key.' })
  jws!: string;
}

/** Without the entries, which would tell anyone the ids of payments and deliveries. */
function present(checkpoint: Checkpoint | undefined): CheckpointView {
  if (!checkpoint) throw new Refusal('not_found', 'No checkpoint has been signed yet.');
  const { number, events, log_hash, created_at } = checkpoint.claims;
  return { number, events, log_hash, created_at, jws: checkpoint.jws };
}

@ApiTags('Operations')
@Controller()
export class CheckpointsController {
  constructor(private readonly checkpoints: Checkpoints) {}

  @Get('.well-known/itpay-checkpoint.json')
  @Header('Cache-Control', 'no-cache')
  @Header('Access-Control-Allow-Origin', '*')
  @Operation({
    id: 'getLatestCheckpoint',
    summary: 'The latest signed checkpoint of the event log',
    description: 'Keep it, and give it to `itpay audit verify --checkpoint` later.',
    access: 'public',
    returns: CheckpointView,
    errors: ['not_found'],
  })
  async latest(): Promise<CheckpointView> {
    return present(await this.checkpoints.latest());
  }

  @Post('v1/admin/checkpoints')
  @Operation({
    id: 'signCheckpoint',
    summary: 'Sign a checkpoint now',
    description: 'If the latest checkpoint covers the whole log, that one is returned.',
    access: 'admin',
    resource: 'installation',
    returns: CheckpointView,
  })
  async sign(): Promise<CheckpointView> {
    return present(await this.checkpoints.signNow());
  }
}
