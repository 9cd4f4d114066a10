import { CronExpressionParser, type CronExpression } from 'cron-parser';
import { DAY, HOUR } from '../model/time.js';
import type { TimeZone } from '../rules/profiles/time-zone.js';

/**
 * The times at which a cron expression fires. The parser sees only the wall clock, and clock changes follow cron's own
 * rule. A set time fires once: as the clocks go forward if they skip it, and the first time round if they repeat it.
 * An expression for every hour goes on by real time.
 */
export class CronTimes {
  readonly #expression: CronExpression;
  readonly #everyHour: boolean;

  /** Throws if the text is no expression. */
  constructor(
    text: string,
    private readonly zone: TimeZone,
  ) {
    if (!/^(@(?!secondly)[a-z]+|\S+(\s+\S+){4})$/.test(text.trim())) {
      throw new Error('it needs five fields: minute, hour, day of month, month and day of week');
    }
    // Without a seed, "H" would mean another time on each host.
    this.#expression = CronExpressionParser.parse(text.trim(), { tz: 'UTC', hashSeed: text });
    this.#everyHour = this.#expression.fields.hour.values.length === 24;
  }

  /** The first firing later than `time`. */
  after(time: number): number {
    const { zone } = this;
    let shown = this.#everyHour ? zone.wallTime(time) : this.#latestShown(time);
    for (let from = time; ;) {
      this.#expression.reset(new Date(shown));
      const wanted = this.#expression.next().getTime();
      const reached = from + wanted - zone.wallTime(from);
      const change = zone.steadyUntil(from, reached + 1);
      if (change > reached) return reached;
      if (this.#everyHour) shown = zone.wallTime(change) - 1;
      else if (wanted < zone.wallTime(change)) return change;
      from = change;
    }
  }

  /** The last firing up to `now`, given that `due` is one. */
  latest(due: number, now: number): number {
    // A week of missed minutes need not be walked through.
    const recent = [HOUR, DAY].map((span) => now - span).find((from) => from > due && this.after(from) <= now);
    let latest = recent ?? due;
    for (let next = this.after(latest); next <= now; next = this.after(next)) latest = next;
    return latest;
  }

  /** Just after the clocks have gone back, they have already shown a later time than they do now. */
  #latestShown(time: number): number {
    const change = this.zone.steadyUntil(time - DAY, time + 1);
    return Math.max(this.zone.wallTime(time), this.zone.wallTime(change - 1));
  }
}
