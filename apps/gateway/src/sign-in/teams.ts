import { Injectable } from '@nestjs/common';
import type { MerchantProfile, WebhookType } from '#libs/contracts';
import { Clock, existing, isId, type Scope } from '#libs/kernel';
import {
  type Announcer,
  Journal,
  type Repository,
  WebhookRaiser,
} from '#libs/runtime/event-sourcing';
import { Merchants } from '../merchants/merchants.js';
import { actAs } from '../sessions/act-as.js';
import { MemberMail } from './member-mail.js';
import { presentMember } from './member.dto.js';
import {
  evolveTeam,
  findMember,
  named,
  type Person,
  type Team,
  TEAM_FOLD,
  type TeamEvent,
} from './team.state.js';

export type Decide = (team: Team, now: number) => TeamEvent[];

const WEBHOOKS: Partial<Record<TeamEvent['type'], WebhookType>> = {
  MemberInvited: 'member.invited',
  MemberJoined: 'member.joined',
  MemberRoleChanged: 'member.updated',
  MemberRenamed: 'member.updated',
  MemberRemoved: 'member.removed',
};

type TeamInMode = Team & Scope & { serviceId: string };

/** Reads and writes the `signin` streams, with the webhooks and mail that tell of a change. */
@Injectable()
export class Teams {
  readonly repository: Repository<Team, TeamEvent>;

  constructor(
    journal: Journal,
    private readonly merchants: Merchants,
    private readonly mail: MemberMail,
    private readonly webhooks: WebhookRaiser,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(TEAM_FOLD);
  }

  /** The id may be any text. Undefined if the stream is empty, when nobody can sign in. */
  async find(merchantId: string): Promise<Team | undefined> {
    const stored = isId('m', merchantId) ? await this.repository.load(merchantId) : undefined;
    if (!stored || stored.merchantId) return stored;
    return named(stored, await this.merchants.get(merchantId)).team;
  }

  async get(merchantId: string): Promise<Team> {
    return (
      (await this.find(merchantId)) ?? named(undefined, await this.merchants.get(merchantId)).team
    );
  }

  /** Everyone who is or was a member, by id. */
  async people(merchantId: string): Promise<Map<string, Person>> {
    const { members, removed } = await this.get(merchantId);
    return new Map(
      [...members, ...removed].map(({ id, email, name }) => [id, { id, email, name }]),
    );
  }

  /** Resolves with the team afterwards, and the events of the decision that counted. */
  async change(
    merchantId: string,
    decide: Decide,
    linkToken?: string,
  ): Promise<{ team: Team; events: TeamEvent[] }> {
    const merchant = await this.merchants.get(merchantId);
    let events: TeamEvent[] = [];
    const stored = await this.repository.execute(
      merchantId,
      (before) => (events = this.eventsOf(merchant, before, decide, linkToken)),
    );
    return { team: named(stored, merchant).team, events };
  }

  changeAs(merchantId: string, memberId: string, decide: Decide): ReturnType<Teams['change']> {
    return actAs(`member:${memberId}`, () => this.change(merchantId, decide));
  }

  /** All that a decision appends. `linkToken` is that of the link which it issues, for the mail. */
  eventsOf(
    merchant: MerchantProfile,
    stored: Team | undefined,
    decide: Decide,
    linkToken?: string,
  ): TeamEvent[] {
    const { team, naming } = named(stored, merchant);
    const events = decide(team, this.clock.now());
    if (events.length === 0) return [];
    const mail = this.mail.requestsFor(team, merchant.name, events, linkToken);
    return [...naming, ...events, ...mail, ...this.webhooksFor(team, events)];
  }

  /** Both modes have the same members, so both hear of them. */
  private webhooksFor(before: Team, events: TeamEvent[]): TeamEvent[] {
    const announcer: Announcer<TeamInMode, TeamEvent> = {
      evolve: (team, event) => ({ ...existing(team), ...evolveTeam(team, event) }),
      webhookType: ({ type }) => WEBHOOKS[type],
      present: (team, event) => {
        const id = 'memberId' in event ? event.memberId : undefined;
        const member = findMember(team, id);
        if (member) return presentMember(member, this.clock.now());
        return presentMember(existing(findMember(before, id)), this.clock.now(), 'removed');
      },
    };
    return [true, false].flatMap((livemode) =>
      this.webhooks
        .announce(announcer, { ...before, livemode, serviceId: '' }, events)
        .slice(events.length),
    );
  }
}
