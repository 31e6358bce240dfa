import { hasName, type EventIn, type Manifest, type ManifestEvent, nameEpochOf } from '#libs/contracts';
import { type Clock, hashJson, newServiceId, Refusal, type Scope, scopeKey } from '#libs/kernel';
import type { Journal, Repository } from '#libs/runtime/event-sourcing';
import { ClaimLost, type NameClaim, voidClaim } from './manifest.decider.js';

type Claimed = EventIn<'servicename'>;

interface Standing {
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
  private readonly names: Repository<Claimed & { claims: number }, Claimed>;

  constructor(
    journal: Journal,
    private readonly manifests: Repository<Manifest, ManifestEvent>,
    private readonly clock: Clock,
  ) {
    this.names = journal.repository({
      category: 'servicename',
      evolve: (before, claim) => ({ ...claim, claims: (before?.claims ?? 0) + 1 }),
    });
  }

  async bearer(owner: Scope, name: string): Promise<Manifest | undefined> {
    const { claimant } = await this.standing(owner, name);
    return hasName(claimant, name) ? claimant : undefined;
  }

  /** Everyone who registers one name gets one id, so the manifest's own stream settles the race. */
  async claimForNew(owner: Scope, name: string): Promise<NameClaim> {
    const standing = await this.standing(owner, name);
    if (standing.claim && !standing.claimant) return standing.claim;
    const claim = { serviceId: newServiceId(), nameEpoch: 0 };
    if (await this.isBorne(standing, name)) throw new ClaimLost();
    return this.record(standing, claim);
  }

  async claimFor(manifest: Manifest, name: string): Promise<NameClaim> {
    const { serviceId, nameEpoch } = manifest;
    const standing = await this.standing(manifest, name);
    const { claim, claimant } = standing;
    if (claim?.serviceId === serviceId) {
      if (nameEpochOf(claimant) !== nameEpoch) throw new ClaimLost();
    } else if (claim && (await this.isBorne(standing, name))) {
      throw new Refusal('duplicate_service_name', 'name is taken by another of your services.', {
        field: 'name',
        service_id: claim.serviceId,
      });
    }
    return this.record(standing, { serviceId, nameEpoch });
  }

  private async standing(owner: Scope, name: string): Promise<Standing> {
    const nameId = hashJson({ owner: scopeKey(owner), name: name.normalize() });
    const claim = await this.names.load(nameId);
    const claimant = claim && (await this.manifests.load(claim.serviceId));
    return { nameId, claims: claim?.claims ?? 0, claim, claimant };
  }

  /** Voids a claim that is still open, so that "no" stays true until the name is claimed again. */
  private async isBorne({ claim }: Standing, name: string): Promise<boolean> {
    if (!claim) return false;
    const claimant = await this.manifests.execute(claim.serviceId, (manifest) =>
      voidClaim(manifest, claim, this.clock.now()),
    );
    return hasName(claimant, name);
  }

  private async record({ nameId, claims }: Standing, claim: NameClaim): Promise<NameClaim> {
    await this.names.execute(nameId, (latest) => {
      if ((latest?.claims ?? 0) !== claims) throw new ClaimLost();
      return [{ type: 'ServiceNameClaimed', ...claim }];
    });
    return claim;
  }
}
