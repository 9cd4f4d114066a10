import type { Sql } from '../../../db/connection/sql.js';
import { readBodies, type Span } from '../../../db/queries/tasks.js';
import { costsOf, dependsOnData, type Costs, type Spends } from '../../model/quota.js';
import { decodeData, isUnchecked } from '../../model/task-data.js';

/** What waiting tasks cost. It is worked out from their data when it is needed, so it is always that of today's code. */
export class Prices {
  /** Undefined if they depend on the data. */
  readonly fixed: Costs | undefined;
  readonly byJob = new Map<number, Map<number, Costs | string>>();

  constructor(private readonly spends: Spends<unknown>) {
    this.fixed = dependsOnData(spends) ? undefined : (costsOf(spends, undefined) as Costs);
  }

  /** Undefined if the task has not been read. */
  readonly of = (jobId: number, seq: number): Costs | string | undefined =>
    this.fixed ?? this.byJob.get(jobId)?.get(seq);

  /** Returns how many characters of data it has read. */
  async read(sql: Sql, spans: readonly Span[]): Promise<number> {
    let size = 0;
    for (const { job_id, seq, data_json } of this.fixed ? [] : await readBodies(sql, spans)) {
      const ofJob = this.byJob.get(job_id) ?? new Map<number, Costs | string>();
      this.byJob.set(job_id, ofJob.set(seq, costsOfJson(this.spends, data_json)));
      size += data_json.length;
    }
    return size;
  }
}

function costsOfJson(spends: Spends<unknown>, json: string): Costs | string {
  // A published item's task only adds the real one, which pays.
  if (isUnchecked(json)) return Object.fromEntries(Object.keys(spends).map((name) => [name, 0]));
  try {
    return costsOf(spends, decodeData(json));
  } catch {
    return 'its data cannot be read';
  }
}
