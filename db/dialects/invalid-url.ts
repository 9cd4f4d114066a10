import { OffpeakError } from '../offpeak-error.js';

const URL_FORMS = 'Use postgres://user:password@host/database, the same with mysql://, or sqlite:path/to/file.db.';

/** The URL holds a password, so `cause` must not repeat it. */
export function invalidUrl(cause: string, remedy = URL_FORMS): OffpeakError {
  return new OffpeakError('INVALID_ARGUMENT', `The database URL ${cause}. ${remedy}`);
}
