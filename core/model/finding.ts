export interface Finding {
  /** `database`, `schema`, `time zone`, `cron`, `queue NAME`, `profile NAME`, `recurring NAME` and so on. */
  check: string;
  /** An error keeps work from being done now. A warning may later. */
  level: 'ok' | 'warning' | 'error';
  message: string;
  /** Null when the level is `ok`. */
  remedy: string | null;
}
