import type { Sql } from '../../../db/connection/sql.js';
import { readGroups, type GroupRow } from '../../../db/queries/groups.js';
import { NEVER } from '../../../db/queries/task-ranges.js';
import { groupName, type GroupStatus } from '../../model/group.js';
import type { ProfileEntry } from '../../model/profile-entry.js';
import { dateOrNull } from '../../model/time.js';
import { Allowance, type Hold } from '../../rules/limits/allowance.js';
import { useOf, type Charges } from '../../rules/limits/charges.js';
import { GroupRules, heldUntil } from '../../rules/limits/groups.js';
import { COARSE, Ledger } from '../../rules/limits/ledger.js';
import { describeHold } from '../../rules/pace.js';
import type { OpenClaim } from './ledgers.js';
import type { TypeSituation } from './situation.js';

export interface Group {
  /** Its ledger is as it is to be stored. */
  row: GroupRow;
  /** That differs from what is stored. */
  isRevised: boolean;
  allowance: Allowance;
}

/** The groups of one task type that a claim, or a look at the status, has met so far. */
export class Groups {
  readonly rules: GroupRules;
  readonly entry: ProfileEntry | undefined;
  /** False if nothing can hold any group, and then nothing is read. */
  readonly matter: boolean;
  readonly #open: Charges[];
  readonly #known = new Map<string, Group>();

  constructor(
    readonly situation: TypeSituation,
    claims: readonly OpenClaim[],
  ) {
    const { timetable, signals, type, now } = situation;
    this.rules = new GroupRules(timetable);
    this.entry = timetable.activeAt(now, signals);
    this.matter = this.rules.isLimited || type.group_edition > 0;
    this.#open = claims.flatMap(({ taskType, charges }) => (taskType === type.name && charges) || []);
  }

  get(key: string): Group | undefined {
    return this.#known.get(key);
  }

  async read(sql: Sql, keys: Iterable<string>): Promise<void> {
    if (!this.matter) return;
    const unknown = [...new Set(keys)].filter((key) => key !== '' && !this.#known.has(key));
    for (const row of await readGroups(sql, this.situation.type.name, unknown)) this.add(row);
  }

  add(row: GroupRow): Group {
    const { now, type } = this.situation;
    const key = row.group_key;
    const ledger = new Ledger(row.ledger_json, type.profile_version, now, COARSE);
    ledger.track(this.rules.lengthsOf(key));
    const isRevised = ledger.isChanged && row.ledger_json !== null;
    if (isRevised) row = { ...row, ledger_json: ledger.toStored(), expires_ts: ledger.expiresAt };
    const use = useOf(`group ${key}`, ledger, this.#open, now);
    const group = {
      row,
      isRevised,
      allowance: new Allowance(this.rules.boundsOf(this.entry, key, row, now), use, now),
    };
    this.#known.set(key, group);
    return group;
  }

  /** When the newest open claim that has tasks of the group was made. */
  claimedAt(key: string): number | undefined {
    const times = this.#open.flatMap(({ scopes, claimedAt }) => (scopes[`group ${key}`] ? claimedAt : []));
    return times.length > 0 ? Math.max(...times) : undefined;
  }

  get inOpenClaims(): number {
    return this.#open.reduce((sum, { scopes }) => sum + Object.keys(scopes).length, 0);
  }

  /** Null if never, or not until a running task has ended. */
  opensAt({ row, allowance }: Group): number | null {
    const { signals, now } = this.situation;
    if (heldUntil(row) >= NEVER || (allowance.slots === 0 && allowance.bounds.maxRunning > 0)) return null;
    return this.rules.opensAt(row.group_key, row, allowance.use, signals, now);
  }

  /** Undefined if nothing holds it. */
  describe(group: Group): GroupStatus | undefined {
    const { row, allowance } = group;
    const name = groupName(row.group_key);
    const status = (cause: GroupStatus['cause'], state: string): GroupStatus => {
      return {
        name,
        cause,
        reason: `The group ${JSON.stringify(name)} ${state}`,
        until: dateOrNull(this.opensAt(group)),
      };
    };
    if (row.paused_until_ts > this.situation.now) return status('paused', 'is paused.');
    if (row.outage_reason !== null) return status('outage', `is in an outage: ${row.outage_reason}`);
    const [hold] = allowance.holds() as (Hold | undefined)[];
    return (
      hold && status('group-limit', `${describeHold(hold, allowance).replace('lets nothing run', 'has a limit of 0')}.`)
    );
  }
}
