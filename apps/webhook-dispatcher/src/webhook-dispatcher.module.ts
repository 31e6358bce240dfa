import { Module } from '@nestjs/common';
import { BreakerViews } from './breaker/breaker-views.js';
import { Breakers } from './breaker/breakers.js';
import { CallBodies } from './calls/call-bodies.js';
import { CallQueue } from './calls/call-queue.js';
import { CallSender } from './calls/call-sender.js';
import { CallWorker } from './calls/call-worker.js';
import { CallsConsumer } from './calls/calls.consumer.js';
import { Calls } from './calls/calls.js';
import { Destinations } from './calls/destinations.js';
import { ItemAnswers } from './calls/item-answers.js';
import { WebhookPoster } from './calls/webhook-poster.js';
import { Backlogs } from './endpoints/backlogs.js';
import { EndpointActionsController } from './endpoints/endpoint-actions.controller.js';
import { EndpointPresenter } from './endpoints/endpoint.presenter.js';
import { EndpointsConsumer } from './endpoints/endpoints.consumer.js';
import { EndpointsController } from './endpoints/endpoints.controller.js';
import { Endpoints } from './endpoints/endpoints.js';
import { ServiceEndpoints } from './endpoints/service-endpoints.js';
import { TestEvents } from './endpoints/test-events.js';
import { EventFeed } from './feed/event-feed.js';
import { FeedController } from './feed/feed.controller.js';
import { LogsController } from './logs/logs.controller.js';
import { Logs } from './logs/logs.js';
import { MailLog } from './mail/log/mail-log.js';
import { MailController } from './mail/log/mail.controller.js';
import { MailPresenter } from './mail/log/mail.presenter.js';
import { MailComposer } from './mail/mail-composer.js';
import { MailSender } from './mail/mail-sender.js';
import { MailWorker } from './mail/mail-worker.js';
import { MailConsumer } from './mail/mail.consumer.js';
import { CallRepairsConsumer } from './repairs/repairs.consumer.js';
import { ReplaysConsumer } from './replays/replays.consumer.js';
import { ReplaysController } from './replays/replays.controller.js';
import { Replays } from './replays/replays.js';
import { Broadcasts } from './routing/broadcasts.js';
import { Receivers } from './routing/receivers.js';
import { Routes } from './routing/routes.js';

@Module({
  controllers: [
    EndpointsController,
    EndpointActionsController,
    ReplaysController,
    LogsController,
    FeedController,
    MailController,
    CallsConsumer,
    EndpointsConsumer,
    MailConsumer,
    ReplaysConsumer,
    CallRepairsConsumer,
  ],
  providers: [
    Backlogs,
    Breakers,
    BreakerViews,
    Broadcasts,
    CallBodies,
    CallQueue,
    Calls,
    CallSender,
    WebhookPoster,
    ItemAnswers,
    CallWorker,
    Destinations,
    EndpointPresenter,
    Endpoints,
    EventFeed,
    Logs,
    MailComposer,
    MailLog,
    MailPresenter,
    MailSender,
    MailWorker,
    Receivers,
    Replays,
    Routes,
    ServiceEndpoints,
    TestEvents,
  ],
})
export class WebhookDispatcherModule {}
