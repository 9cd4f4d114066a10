/** A `conflict` or a lost `connection` may pass if the whole transaction is tried again. */
export type Fault = 'conflict' | 'connection' | 'duplicate' | 'other';

export interface DriverError extends Error {
  errno?: number;
  code?: string;
  fatal?: boolean;
  severity?: string;
  parent?: DriverError;
}

/** What a driver's error means. */
export interface Diagnosis {
  fault: Fault;
  /** The server did not take the statement, as in a failover. After a lost connection, it may have. */
  refused?: boolean;
  /** Replaces a message that would not help. */
  explanation?: string;
}
