import { FORMAT, NewerFormat, streamName } from '#libs/contracts';
import { existing, Unavailable } from '#libs/kernel';
import { LOG_START, type PageRequest, type Position } from '#libs/ports';
import { type ReaderHost, whenCaughtUp } from './catch-up.js';
import type { ProjectionPorts } from './change-set.js';
import { type Checkpoint, readCheckpoint } from './checkpoint.js';
import { DEFERRED_INDEX, type Document, splitMember } from './document.js';
import { type Projection, storageOf } from './projection.js';
import { pageOfQuarantine } from './quarantines.js';
import { refold } from './refold.js';
import { readSums } from './sums.js';
import { isBuilt } from './versions.js';

const STREAMS_AT_ONCE = 32;
const ALL = { offset: 0, limit: 10_000 };
const WHOLE = { offset: 0, limit: 2 ** 31 - 1 };

export interface Page<Item> {
  items: Item[];
  total: number;
}

export interface ReadModelHost extends ReaderHost {
  /** Quarantines the stream if it cannot be folded. */
  checkStream(stream: string): Promise<void>;
}

/**
 * Reads a projection. Each answer shows every write that was acknowledged before the call, apart
 * from quarantined streams. It rejects with `Unavailable` if the projection is too far behind.
 */
export class ReadModel<State extends object, Event> {
  constructor(
    private readonly projection: Projection<State, Event>,
    private readonly ports: ProjectionPorts,
    private readonly host: ReadModelHost,
  ) {}

  async page(index: string, request: PageRequest): Promise<Page<State>> {
    return existing((await this.pages([[index, request]]))[0]);
  }

  /** `page`, for an index that lists parts of streams. Leaves out a stream of which nothing is left. */
  pageOfParts(
    index: string,
    request: PageRequest,
  ): Promise<Page<{ state: State; id: string; part: string }>> {
    return this.read((version, position) => this.readPage(version, position, index, request));
  }

  /** Pages of several indexes, which the store is asked for together. */
  async pages(wanted: [index: string, request: PageRequest][]): Promise<Page<State>[]> {
    const pages = await this.read((version, position) =>
      Promise.all(wanted.map((page) => this.readPage(version, position, ...page))),
    );
    return pages.map(({ items, total }) => ({ items: items.map(({ state }) => state), total }));
  }

  /** The sum of the scores of each index's entries that say `isSummed`. */
  sumsOf(indexes: string[]): Promise<number[]> {
    return this.read((version) => readSums(this.ports.views, storageOf(version), indexes));
  }

  /** The entries of each index. It reads no documents. */
  entriesIn(
    indexes: string[],
    request: PageRequest = WHOLE,
  ): Promise<{ id: string; part: string }[][]> {
    return this.read((version) =>
      Promise.all(
        indexes.map(async (index) => {
          const { members } = await this.ports.views.page(storageOf(version), index, request);
          return members.map(splitMember);
        }),
      ),
    );
  }

  /** One entry for each id, undefined where there is no such stream. */
  statesOf(ids: string[]): Promise<(State | undefined)[]> {
    return this.read((version) => this.load(version, ids));
  }

  /** The streams that this read model leaves out, or shows out of date. */
  quarantined(): Promise<{ stream: string; reason: string; merchantId?: string }[]> {
    const { views } = this.ports;
    return this.read(async (version) => {
      const { items, total } = await pageOfQuarantine(version, views, ALL);
      if (total > ALL.limit) throw new Unavailable(`list of ${version.name}`);
      const { members } = await views.page(storageOf(version), DEFERRED_INDEX, ALL);
      const deferred = members.map((member) => ({
        stream: streamName(version.fold.category, splitMember(member).id),
        reason: 'It waits for a replica of a newer release',
      }));
      return [...items, ...deferred];
    });
  }

  private read<Result>(
    work: (version: Projection<State, Event>, position: Position) => Promise<Result>,
  ): Promise<Result> {
    const { projection, ports, host } = this;
    return whenCaughtUp({ name: projection.name, ports, host }, () => this.serving(), work);
  }

  private async readPage(
    version: Projection<State, Event>,
    position: Position,
    index: string,
    request: PageRequest,
  ): Promise<Page<{ state: State; id: string; part: string }>> {
    const { members, total } = await this.ports.views.page(storageOf(version), index, request);
    const listed = members.map(splitMember);
    const ids = listed.map(({ id }) => id);
    const states = await this.load(version, ids, position);
    const items = listed.flatMap((member, at) => {
      const state = states[at];
      return state ? [{ state, ...member }] : [];
    });
    return { items, total };
  }

  private async serving(): Promise<{ version: Projection<State, Event>; checkpoint: Checkpoint }> {
    const { projection, ports } = this;
    const { previous } = projection;
    const checkpoint = await readCheckpoint(ports.views, storageOf(projection));
    if (previous && !isBuilt(checkpoint)) {
      const older = await readCheckpoint(ports.views, storageOf(previous));
      if (older.position !== LOG_START) return { version: previous, checkpoint: older };
    }
    return { version: projection, checkpoint };
  }

  /** `listedAt` is the checkpoint, if the ids come from an index and so have to be streams. */
  private async load(
    version: Projection<State, Event>,
    ids: string[],
    listedAt?: Position,
  ): Promise<(State | undefined)[]> {
    const unique = [...new Set(ids)];
    const documents = await this.ports.views.get(storageOf(version), unique);
    const states = new Map<string, State | undefined>();
    const gone: string[] = [];
    unique.forEach((id, at) => {
      const document = documents[at] as Document<State> | undefined;
      const isReadable = document && (document.format ?? 1) <= FORMAT;
      if (isReadable) states.set(id, document.state);
      else gone.push(id);
    });
    while (gone.length > 0) {
      const load = async (id: string): Promise<unknown> =>
        states.set(id, await this.fromStream(version, id, listedAt));
      await Promise.all(gone.splice(0, STREAMS_AT_ONCE).map(load));
    }
    return ids.map((id) => states.get(id));
  }

  private async fromStream(
    version: Projection<State, Event>,
    id: string,
    listedAt?: Position,
  ): Promise<State | undefined> {
    const seen = listedAt === undefined ? undefined : { revision: 0, position: listedAt };
    const { state, failure } = await refold(version, this.ports.store, id, seen);
    if (failure instanceof NewerFormat) throw failure;
    if (failure !== undefined) await this.host.checkStream(streamName(version.fold.category, id));
    return state;
  }
}
