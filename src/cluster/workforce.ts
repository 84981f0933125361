// How many problems the workers take at once, and how long to do without any.
import { ClusterError } from "./cluster-error.ts";
import { VERSION } from "./generated/version.ts";
import { editionOf } from "./protocol.ts";
import type { Member } from "./roster.ts";

export const PATIENCE_SECONDS: number = 30;
/** Enough for workers that were started together with the caller. */
const FIRST_PATIENCE_SECONDS: number = 5;

function describeVersion({ edition }: Member): string {
  const [version] = edition.split("+");
  return version === VERSION ? `${version} with another wire format` : version;
}

export class Workforce {
  private readonly place: string;
  private readonly patience: number | undefined;
  private hasMetWorker: boolean = false;
  private absentSince: number | undefined;

  constructor(place: string, patience: number | undefined) {
    this.place = place;
    this.patience = patience;
  }

  /** Throws once none has been able to work for too long. One in trouble still gets jobs, to show when that is over. */
  countSlots(members: Member[]): number {
    const ours = members.filter(({ edition }) => edition === editionOf(VERSION));
    const slots = ours.reduce((sum, member) => sum + member.slots, 0);
    if (ours.some(({ trouble }) => !trouble)) {
      this.hasMetWorker = true;
      this.absentSince = undefined;
      return slots;
    }
    this.absentSince ??= performance.now();
    const patience = this.patience ?? (this.hasMetWorker ? PATIENCE_SECONDS : FIRST_PATIENCE_SECONDS);
    if (performance.now() - this.absentSince < 1000 * patience) return slots;
    if (ours.length > 0) throw new ClusterError(`the workers cannot take jobs: ${ours[0].trouble}`);
    throw new ClusterError(this.describeAbsence(members, patience));
  }

  private describeAbsence(others: Member[], seconds: number): string {
    if (others.length === 0) {
      return `no worker has served ${this.place} for ${seconds} s; start one with: sparse-qp worker --redis URL`;
    }
    const versions = [...new Set(others.map(describeVersion))].join(", ");
    return `the workers of ${this.place} run sparse-qp ${versions}, but this is version ${VERSION}; they must match`;
  }
}
