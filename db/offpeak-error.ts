export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'INVALID_DATA'
  | 'INVALID_FILE'
  | 'INVALID_PROFILE'
  | 'TOO_LARGE'
  | 'NOT_FOUND'
  | 'WRONG_STATE'
  | 'VERSION_CONFLICT'
  | 'NOT_CONNECTED'
  | 'DRIVER_MISSING'
  | 'NAME_TAKEN'
  | 'TABLE_EXISTS'
  | 'SCHEMA_TOO_NEW'
  | 'DATABASE_ERROR';

/** What Offpeak throws. The code is stable. The message is for people, and may change. */
export class OffpeakError extends Error {
  override readonly name: string = 'OffpeakError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
