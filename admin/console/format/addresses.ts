import { splitAddresses as splitMailboxes, withoutName } from '../../../clients/messaging/address-list.js';

/** The bare addresses in a list as people type or paste it. */
export function splitAddresses(text: string): string[] {
  return splitMailboxes(text).map(withoutName);
}
