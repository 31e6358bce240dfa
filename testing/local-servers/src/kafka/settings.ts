/** One node that starts fast and stays light beside the services on a small machine. */
export const JVM_FLAGS = [
  '-Xms128m',
  '-Xmx384m',
  '-XX:+UseSerialGC',
  '-XX:TieredStopAtLevel=1',
  '-XX:-UsePerfData',
  '-Djava.net.preferIPv4Stack=true',
  '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
  '-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info',
];

export const BROKER_PROPERTIES = {
  'process.roles': 'broker,controller',
  'node.id': '1',
  'controller.listener.names': 'CONTROLLER',
  'auto.create.topics.enable': 'false',
  'group.initial.rebalance.delay.ms': '0',
  'offsets.topic.num.partitions': '1',
  'offsets.topic.replication.factor': '1',
  'num.network.threads': '1',
  'num.io.threads': '2',
  'background.threads': '2',
  'group.coordinator.threads': '1',
  // The default of 128 MiB would take a third of the heap.
  'log.cleaner.dedupe.buffer.size': String(4 * 1024 * 1024),
  // After a restart the only voter waits this long before it elects itself.
  'controller.quorum.election.timeout.ms': '100',
  // A killed broker cannot register again until its old session has run out.
  'broker.session.timeout.ms': '3000',
  'broker.heartbeat.interval.ms': '250',
};
