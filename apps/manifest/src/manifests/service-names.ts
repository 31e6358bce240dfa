import {
  type EventIn,
  foldOf,
  hasName,
  type Manifest,
  type ManifestEvent,
  nameEpochOf,
} from '#libs/contracts';
import { type Clock, hashJson, newServiceId, Refusal, type Scope, scopeKey } from '#libs/kernel';
import type { Journal, Repository } from '#libs/runtime/event-sourcing';
import { ClaimLost, type NameClaim, voidClaim } from './manifest.decider.js';

type Claims = NameClaim & { claims: number };

/** A name's latest claim, and how many it has had. */
const SERVICE_NAME_FOLD = foldOf(
  'servicename',
  (before: Claims | undefined, { serviceId, nameEpoch }): Claims => ({
    serviceId,
    nameEpoch,
    claims: (before?.claims ?? 0) + 1,
  }),
);

interface NameState {
  /** The name's stream, and how many claims it had when it was read. */
  nameId: string;
  claims: number;
  claim?: NameClaim;
  claimant?: Manifest;
}

/**
 * Keeps names unique within a merchant and mode. A service first claims a name on the name's stream,
 * then takes it on its own, and only the second step counts. So nothing has to be released, and a
 * claim that a crash left unused is voided by the next service to want the name.
 */
export class ServiceNames {
  private readonly names: Repository<Claims, EventIn<'servicename'>>;

  constructor(
    journal: Journal,
    private readonly manifests: Repository<Manifest, ManifestEvent>,
    private readonly clock: Clock,
  ) {
    this.names = journal.repository(SERVICE_NAME_FOLD);
  }

  async holder(owner: Scope, name: string): Promise<Manifest | undefined> {
    const { claimant } = await this.stateOf(owner, name);
    return hasName(claimant, name) ? claimant : undefined;
  }

  /** Everyone who registers one name gets one id, so the manifest's own stream settles the race. */
  async claimForNew(owner: Scope, name: string): Promise<NameClaim> {
    const state = await this.stateOf(owner, name);
    if (state.claim && !state.claimant) return state.claim;
    const claim = { serviceId: newServiceId(), nameEpoch: 0 };
    if (await this.isTaken(state, name)) throw new ClaimLost();
    return this.record(state, claim);
  }

  async claimFor(manifest: Manifest, name: string): Promise<NameClaim> {
    const { serviceId, nameEpoch } = manifest;
    const state = await this.stateOf(manifest, name);
    const { claim, claimant } = state;
    if (claim?.serviceId === serviceId) {
      if (nameEpochOf(claimant) !== nameEpoch) throw new ClaimLost();
    } else if (claim && (await this.isTaken(state, name))) {
      throw new Refusal('duplicate_service_name', 'name is taken by another of your services.', {
        field: 'name',
        service_id: claim.serviceId,
      });
    }
    return this.record(state, { serviceId, nameEpoch });
  }

  private async stateOf(owner: Scope, name: string): Promise<NameState> {
    const nameId = hashJson({ owner: scopeKey(owner), name: name.normalize() });
    const claim = await this.names.load(nameId);
    const claimant = claim && (await this.manifests.load(claim.serviceId));
    return { nameId, claims: claim?.claims ?? 0, claim, claimant };
  }

  /** Voids a claim that is still open, so that "no" stays true until the name is claimed again. */
  private async isTaken({ claim }: NameState, name: string): Promise<boolean> {
    if (!claim) return false;
    const claimant = await this.manifests.execute(claim.serviceId, (manifest) =>
      voidClaim(manifest, claim, this.clock.now()),
    );
    return hasName(claimant, name);
  }

  private async record({ nameId, claims }: NameState, claim: NameClaim): Promise<NameClaim> {
    await this.names.execute(nameId, (latest) => {
      if ((latest?.claims ?? 0) !== claims) throw new ClaimLost();
      return [{ type: 'ServiceNameClaimed', ...claim }];
    });
    return claim;
  }
}
