/** Throw it from a task that can never succeed. The task fails at once. */
export class PermanentError extends Error {
  override readonly name: string = 'PermanentError';
}

/** Throw it to run the task again at a later time, with no attempt used. */
export class RetryLater extends Error {
  override readonly name: string = 'RetryLater';

  constructor(
    readonly until: Date,
    message = 'The task asked to wait.',
  ) {
    super(message);
    if (!(until instanceof Date) || Number.isNaN(until.getTime())) {
      throw new TypeError('RetryLater takes the Date at which to run the task again.');
    }
  }
}

/**
 * Throw it when the destination is down. No attempt is used, and the task type probes with one task at a time. A task
 * that goes on throwing it once others succeed waits by itself, and in the end fails.
 */
export class OutageError extends Error {
  override readonly name: string = 'OutageError';
  readonly until: Date | undefined;
  readonly scope: 'group' | undefined;

  /** With `until`, nothing is tried before then. With `scope: 'group'`, only the task's group waits. */
  constructor(message?: string, options?: ErrorOptions & { until?: Date; scope?: 'group' }) {
    super(message, options);
    const { until, scope } = options ?? {};
    if (until !== undefined && (!(until instanceof Date) || Number.isNaN(until.getTime()))) {
      throw new TypeError('The "until" of an OutageError is the Date from which to try again.');
    }
    if (scope !== undefined && scope !== 'group')
      throw new TypeError('The "scope" of an OutageError is "group", or left out.');
    [this.until, this.scope] = [until, scope];
  }
}

/** Throw it when the task may or may not have had its effect. It runs again only when someone asks. */
export class UncertainError extends Error {
  override readonly name: string = 'UncertainError';
}

/**
 * Throw it when the task has become needless, before it has touched its destination. It counts as succeeded, with the
 * reason as its message, and uses no attempt and no allowance.
 */
export class SkipTask extends Error {
  override readonly name: string = 'SkipTask';

  constructor(reason = 'Skipped.') {
    super(reason);
  }
}
