import 'reflect-metadata';
import { Controller, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { expect, it } from 'vitest';
import { currentContext, Unavailable, withContext } from '#libs/kernel';
import { ConsumerBacklog } from './consumer-backlog.js';
import { BusTransport } from './bus-transport.js';
import { OnEvent } from './on-event.js';
import { ParkedEvents } from './parked-events.js';
import { openPlatform } from '../workers.fixtures.js';

async function setUp(handle: (name: string) => unknown) {
  const { bus, eventStore, journal, clock, logger, stopFirst } = await openPlatform();

  class Consumer {
    async claimed(event: any) {
      await handle(event.serviceId);
    }
  }
  const { prototype } = Consumer;
  OnEvent('tester', 'ServiceNameClaimed')(
    prototype,
    'claimed',
    Object.getOwnPropertyDescriptor(prototype, 'claimed')!,
  );
  Controller()(Consumer);
  class Root {
    readonly name = 'root';
  }
  Module({ controllers: [Consumer] })(Root);

  const parkedEvents = new ParkedEvents(journal, eventStore, clock);
  const strategy = new BusTransport(bus, parkedEvents, new ConsumerBacklog(clock), logger);
  const app = await NestFactory.createMicroservice(Root, { strategy, logger: false });
  await app.listen();
  stopFirst(() => app.close());

  const claims = journal.repository({ category: 'servicename', evolve: () => true });
  const publish = (id: string, ...names: string[]) =>
    claims.execute(id, () => names.map((serviceId) => ({ type: 'ServiceNameClaimed', serviceId })));
  return { publish, eventStore, parkedEvents, logger };
}

it("handles a stream's events one after another, as part of the request that caused them", async () => {
  const steps: string[] = [];
  const { publish } = await setUp(async (name) => {
    steps.push(`${name} by ${currentContext()?.actor} for ${currentContext()?.correlationId}`);
    await new Promise(setImmediate);
    steps.push(`${name} done`);
  });
  await withContext({ actor: 'admin', correlationId: 'req_1' }, () => publish('a', '1', '2'));
  await expect
    .poll(() => steps)
    .toEqual([
      '1 by service:tester for req_1',
      '1 done',
      '2 by service:tester for req_1',
      '2 done',
    ]);
});

it('parks a poison event with its reason, and goes on', async () => {
  const handled: string[] = [];
  const { publish, eventStore, logger } = await setUp((name) => {
    if (name === 'poison') throw new TypeError('cannot cope');
    handled.push(name);
  });
  await publish('a', 'poison', 'next');
  await expect.poll(() => handled).toEqual(['next']);
  const [poison] = await eventStore.read('servicename-a', 0);
  expect(await eventStore.read(`parked-tester.${poison!.id}`, 0)).toMatchObject([
    { data: { eventStream: 'servicename-a', eventRevision: 0, reason: 'cannot cope' } },
  ]);
  expect(logger.error).toHaveBeenCalledWith(expect.anything(), 'event parked');
});

it('retries a parked event on request, and parks it again while it still fails', async () => {
  let cause: string | undefined = 'first cause';
  const handled: string[] = [];
  const { publish, eventStore, parkedEvents } = await setUp((name) => {
    if (cause) throw new Error(cause);
    handled.push(name);
  });
  await publish('a', 'poison');
  const id = `tester.${(await eventStore.read('servicename-a', 0))[0]!.id}`;
  const latest = async () => (await eventStore.read(`parked-${id}`, 0)).at(-1);
  await expect.poll(latest).toMatchObject({ data: { reason: 'first cause' } });

  cause = 'second cause';
  await parkedEvents.requestRetry(id);
  await expect.poll(latest).toMatchObject({ data: { reason: 'second cause' } });

  cause = undefined;
  await parkedEvents.requestRetry(id);
  await expect.poll(latest).toMatchObject({ type: 'ParkedEventHandled' });
  expect(await parkedEvents.requestRetry(id)).toMatchObject({ status: 'handled' });
  expect(handled).toEqual(['poison']);
});

it('waits out an outage instead of parking', async () => {
  let tries = 0;
  const { publish, logger } = await setUp(() => {
    if (++tries < 5) throw new Unavailable('disk');
  });
  await publish('a', '1');
  await expect.poll(() => tries).toBe(5);
  expect(logger.error).not.toHaveBeenCalledWith(expect.anything(), 'event parked');
});
