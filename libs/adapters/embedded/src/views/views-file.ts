import { EventEmitter } from 'node:events';
import { rmSync } from 'node:fs';
import { type Logger, Unavailable } from '#libs/kernel';
import {
  LOG_START,
  type Position,
  type RateLimiter,
  type Timers,
  type ViewStore,
} from '#libs/ports';
import { sequenceOf } from '../events/event-rows.js';
import { openDatabase, openWriter } from '../sqlite/open-database.js';
import { Damaged, isDamaged } from '../sqlite/result-codes.js';
import { SqliteRateLimiter } from './sqlite-rate-limiter.js';
import { SqliteTimers } from './sqlite-timers.js';
import { SqliteViewStore } from './sqlite-view-store.js';
import { VIEWS_FORMAT } from './views-database.js';
import { WriteBehind } from './write-behind.js';

interface OpenViews {
  database: WriteBehind;
  views: ViewStore;
  timers: Timers;
  rateLimiter: RateLimiter;
  /** The furthest of the consumers' cursors at the time of opening. Other checkpoints are opaque. */
  reached: Position;
}

/**
 * The ports that live in `views.db`. A call that finds the file damaged replaces it with an empty one and
 * goes on there. The projections then see their checkpoints go back, and fill it from the log.
 */
export class ViewsFile implements AsyncDisposable {
  readonly views: ViewStore = {
    checkpoint: (name) => this.use(({ views }) => views.checkpoint(name)),
    commit: (...commit) => this.use(({ views }) => views.commit(...commit)),
    get: (name, keys) => this.use(({ views }) => views.get(name, keys)),
    page: (...page) => this.use(({ views }) => views.page(...page)),
    reset: (name) => this.use(({ views }) => views.reset(name)),
  };
  readonly timers: Timers = {
    dueLanes: (...query) => this.use(({ timers }) => timers.dueLanes(...query)),
    poll: (request) => this.use(({ timers }) => timers.poll(request)),
    renew: (timer, until) => this.use(({ timers }) => timers.renew(timer, until)),
    adopt: (...lease) => this.use(({ timers }) => timers.adopt(...lease)),
    finish: (queue, finished) => this.use(({ timers }) => timers.finish(queue, finished)),
    watch: (queue, listener) => this.opened.timers.watch(queue, listener),
  };
  readonly rateLimiter: RateLimiter = {
    take: (...use) => this.use(({ rateLimiter }) => rateLimiter.take(...use)),
    peek: (...use) => this.use(({ rateLimiter }) => rateLimiter.peek(...use)),
  };
  private readonly watchers = new EventEmitter().setMaxListeners(0);
  private opened: OpenViews;
  /** Stays set while no new file can be made, as on a full disk. */
  private isDiscarded = false;
  private replacing: Promise<void> | undefined;
  private isClosed = false;

  constructor(
    private readonly path: string,
    private readonly logger?: Logger,
  ) {
    try {
      this.opened = this.open();
    } catch (error) {
      if (!isDamaged(error)) throw error;
      this.report(error);
      this.opened = this.openAfresh();
    }
  }

  get reached(): Position {
    return this.opened.reached;
  }

  /** Before any other use. A log that was restored from an older copy lacks events that the consumers have passed. */
  async emptyIfAheadOf(head: Position): Promise<void> {
    if (this.reached <= head) return;
    const lost_events = sequenceOf(this.reached) - sequenceOf(head);
    this.logger?.error({ lost_events }, 'event log has gone back; rebuilding the read models');
    await this.opened.database[Symbol.asyncDispose]();
    this.opened = this.openAfresh();
  }

  /** Reads the whole file, to find the damage that no call has met yet. */
  check(): Promise<void> {
    return this.use(({ database }) =>
      database.read(() => {
        const [verdict] = database.prepareForArrays<[string]>('PRAGMA quick_check(1)').get() ?? [];
        if (verdict !== 'ok') throw new Damaged(verdict);
      }),
    );
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.isClosed = true;
    await this.replacing?.catch(() => undefined);
    await this.opened.database[Symbol.asyncDispose]();
  }

  private use<Result>(work: (opened: OpenViews) => Promise<Result>): Promise<Result> {
    const { opened } = this;
    return work(opened).catch(async (error: unknown) => {
      if (opened === this.opened) {
        if (this.isClosed || !(this.isDiscarded || isDamaged(error))) throw error;
        await (this.replacing ??= this.replace(error).finally(() => (this.replacing = undefined)));
      }
      return work(this.opened);
    });
  }

  private async replace(cause: unknown): Promise<void> {
    if (!this.isDiscarded) this.report(cause);
    this.isDiscarded = true;
    await this.opened.database[Symbol.asyncDispose]();
    this.opened = this.openAfresh();
    this.isDiscarded = false;
  }

  private report(err: unknown): void {
    this.logger?.error({ err, file: this.path }, 'read models damaged; rebuilding them');
  }

  private openAfresh(): OpenViews {
    try {
      for (const suffix of ['-wal', '-shm', '']) rmSync(this.path + suffix, { force: true });
    } catch (cause) {
      throw new Unavailable(VIEWS_FORMAT.dependency, { cause });
    }
    return this.open();
  }

  private open(): OpenViews {
    using opening = new DisposableStack();
    const reader = opening.use(openDatabase(this.path, VIEWS_FORMAT));
    const furthest = reader.prepareForArrays<[Position | null]>(
      "SELECT max(position) FROM checkpoints WHERE projection GLOB 'consumer:*'",
    );
    const reached = furthest.get()?.[0] ?? LOG_START;
    const database = new WriteBehind(reader, openWriter(this.path, VIEWS_FORMAT));
    const timers = new SqliteTimers(database, this.watchers);
    const views = new SqliteViewStore(database, timers);
    const rateLimiter = new SqliteRateLimiter(database);
    opening.move();
    return { database, views, timers, rateLimiter, reached };
  }
}
