import {
  type Broker,
  type Cluster,
  type Kafka,
  type PartitionAssigner,
  PartitionAssigners,
} from 'kafkajs';
import { kafkajsInternal } from './internals.js';

interface Encoder {
  writeBuffer(bytes: Buffer): Encoder;
  writeBoolean(value: boolean): Encoder;
  writeUVarInt(value: number): Encoder;
  writeUVarIntString(text: string): Encoder;
}

interface Decoder {
  readBytes(length: number): Buffer;
  readInt16(): number;
  readInt32(): number;
  readUVarInt(): number;
  readUVarIntString(): string | null;
  readTaggedFields(): unknown;
}

interface RawBroker {
  connectionPool: { send(exchange: object): Promise<Answer> };
}

interface Answer {
  errorCode: number;
  id: string;
}

const Encoder = kafkajsInternal('protocol/encoder') as new () => Encoder;
const Decoder = kafkajsInternal('protocol/decoder') as new (bytes: Buffer) => Decoder;
const { createErrorFromCode } = kafkajsInternal('protocol/error') as {
  createErrorFromCode: (code: number) => Error;
};

const METADATA_V10 = { apiKey: 3, apiVersion: 10, apiName: 'Metadata' };
const ID_BYTES = 16;
const NO_TAGS = 0;
/** A compact array is preceded by its length plus one. */
const ONE_ITEM = 2;

/** A connection to the controller. kafkajs hands out brokers only to a partition assigner. */
export async function connectToController(kafka: Kafka): Promise<Broker> {
  let cluster: Cluster | undefined;
  const assigner: PartitionAssigner = (context) => {
    cluster = context.cluster;
    return PartitionAssigners.roundRobin(context);
  };
  kafka.consumer({
    groupId: 'never-joined',
    allowAutoTopicCreation: false,
    partitionAssigners: [assigner],
  });
  if (!cluster) throw new Error('kafkajs no longer makes its assigners with the consumer');
  await cluster.connect();
  await cluster.refreshMetadata();
  return cluster.findControllerBroker();
}

/**
 * The id that Kafka gave the topic, which alone tells it from an earlier one of the same name.
 * Rejects with `UNKNOWN_TOPIC_OR_PARTITION` if there is no such topic.
 *
 * Ids came with version 10 of the Metadata request (Kafka 2.8) and kafkajs stops at version 6,
 * so this one request is written out here and sent over kafkajs's connection.
 */
export async function fetchTopicId(broker: Broker, topic: string): Promise<string> {
  const { errorCode, id } = await (broker as unknown as RawBroker).connectionPool.send({
    request: { ...METADATA_V10, encode: () => encode(topic) },
    response: { decode, parse: (answer: Answer) => answer },
  });
  if (errorCode !== 0) throw createErrorFromCode(errorCode);
  return id;
}

function encode(topic: string): Encoder {
  return new Encoder()
    .writeUVarInt(NO_TAGS) // ends the header
    .writeUVarInt(ONE_ITEM)
    .writeBuffer(Buffer.alloc(ID_BYTES)) // no id: the topic is asked for by name
    .writeUVarIntString(topic)
    .writeUVarInt(NO_TAGS)
    .writeBoolean(false) // allow_auto_topic_creation
    .writeBoolean(false) // include_cluster_authorized_operations
    .writeBoolean(false) // include_topic_authorized_operations
    .writeUVarInt(NO_TAGS);
}

function decode(bytes: Buffer): Answer {
  const decoder = new Decoder(bytes);
  decoder.readTaggedFields(); // ends the header
  decoder.readInt32(); // throttle_time_ms
  for (let brokers = decoder.readUVarInt() - 1; brokers > 0; brokers--) {
    decoder.readInt32(); // node_id
    decoder.readUVarIntString(); // host
    decoder.readInt32(); // port
    decoder.readUVarIntString(); // rack
    decoder.readTaggedFields();
  }
  decoder.readUVarIntString(); // cluster_id
  decoder.readInt32(); // controller_id
  decoder.readUVarInt(); // the number of topics
  const errorCode = decoder.readInt16();
  decoder.readUVarIntString(); // name
  return { errorCode, id: decoder.readBytes(ID_BYTES).toString('base64url') };
}
