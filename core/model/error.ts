// The database layer throws it too, so it is declared there. The rules know nothing of that layer.
export { OffpeakError } from '../../db/offpeak-error.js';
