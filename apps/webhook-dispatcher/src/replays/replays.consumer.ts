import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { OnEvent } from '#libs/runtime/event-sourcing';
import { type Replay, Replays } from './replays.js';

@Controller()
export class ReplaysConsumer {
  constructor(private readonly replays: Replays) {}

  @OnEvent('webhook-dispatcher', 'WebhookReplayRequested')
  async requested(@Payload() replay: Replay): Promise<void> {
    await this.replays.requestResends(replay);
  }
}
