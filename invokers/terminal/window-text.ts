import { spanOf } from '../../core/model/limit-words.js';
import type { WindowUse } from '../../core/status/status.js';
import { number } from './format.js';

export function describeWindow({ used, limit, window, reserved }: WindowUse): string {
  const reserve = reserved > 0 ? ` (${number(reserved)} reserved)` : '';
  return `${number(used)} of ${number(limit)} in the last ${spanOf(window)}${reserve}`;
}
