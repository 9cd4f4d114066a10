export interface Finding {
  /** `database`, `schema`, `time zone`, `cron`, `queue NAME`, `profile NAME`, `recurring NAME` and so on. */
  check: string;
  /** An error keeps work from being done now. A warning may later. */
  level: 'ok' | 'warning' | 'error';
  message: string;
  /** Null when the level is `ok`. */
  remedy: string | null;
}

export function ok(check: string, message: string): Finding {
  return { check, level: 'ok', message, remedy: null };
}

export function warning(check: string, message: string, remedy: string): Finding {
  return { check, level: 'warning', message, remedy };
}

export function error(check: string, message: string, remedy: string): Finding {
  return { check, level: 'error', message, remedy };
}
