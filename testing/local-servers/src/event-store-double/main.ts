import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import streams from '@eventstore/db-client/generated/streams_grpc_pb.js';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { serveAppends } from './append.js';
import { Controls } from './controls.js';
import { serveDeletion } from './deletion.js';
import { addDiscovery } from './discovery.js';
import { HOST } from './nodes.js';
import { type ReadCall, serveRead } from './read.js';
import { openState } from './state.js';

const [logFile = '', controlPort = '', ...ports] = process.argv.slice(2);
const state = openState(logFile, ports.map(Number));

// gRPC answers UNIMPLEMENTED for every method that is left out.
const grpc = new Server({ 'grpc.max_receive_message_length': 17 * 1024 * 1024 });
grpc.addService(
  {
    batchAppend: streams.StreamsService.batchAppend,
    // Responses are serialised beforehand, each event once for all its readers.
    read: { ...streams.StreamsService.read, responseSerialize: (bytes: Buffer) => bytes },
    delete: streams.StreamsService.delete,
    tombstone: streams.StreamsService.tombstone,
  },
  {
    batchAppend: serveAppends(state),
    read: (call: ReadCall) => void serveRead(call, state),
    delete: serveDeletion(state, 'softDelete'),
    tombstone: serveDeletion(state, 'tombstone'),
  },
);
addDiscovery(grpc, state.nodes);
const injector = grpc.createConnectionInjector(ServerCredentials.createInsecure());

const controls = new Controls(state);
const control = createServer((request, response) => {
  void json(request).then((body) => {
    const [name, ...args] = body as [keyof Controls, ...unknown[]];
    const result: unknown = Reflect.apply(controls[name].bind(controls), undefined, args);
    response.end(JSON.stringify({ result }));
  });
});
await Promise.all([
  state.nodes.listen((socket) => injector.injectConnection(socket)),
  once(control.listen(Number(controlPort), HOST), 'listening'),
]);

// A parent that is killed outright cannot stop its children.
const parent = process.ppid;
setInterval(() => {
  if (process.ppid !== parent) process.exit();
}, 1000);

process.stdout.write(`Listening on ${HOST}:${ports.join()}\n`);
