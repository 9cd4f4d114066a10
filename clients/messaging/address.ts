import { domainToASCII } from 'node:url';
import { splitAddresses } from './address-list.js';

export interface Address {
  address: string;
  name?: string;
}

const ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~-]+";
const LOCAL_PART = new RegExp(`^${ATOM}(\\.${ATOM})*$`, 'u');
const WRITTEN_DOMAIN = /^[\p{L}\p{M}\p{N}.-]+$/u;
// A domain without a dot is nearly always a slip, as in "ana@example".
const ASCII_DOMAIN = /^(localhost|([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\.)+[a-z][a-z0-9-]{0,61}[a-z0-9])$/;
const NAME_AND_ADDRESS = /^(?:"((?:[^"\\]|\\.)*)"\s*|([^<>@"]*))<([^<>]*)>$/;
const MAX_ADDRESS_LENGTH = 254;
const MAX_NAME_LENGTH = 200;
const MAX_CELL_LENGTH = 4000;

/** Text that is safe in a header: line breaks and other control characters become one space. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
}

/** Reads one mailbox, written as `ana@example.edu` or `Ana <ana@example.edu>`. Undefined when it is not one. */
export function parseAddress(input: string | Address): Address | undefined {
  if (typeof input !== 'string') return mailbox(input.address, input.name);
  const parts = NAME_AND_ADDRESS.exec(input.trim());
  if (!parts) return mailbox(input);
  const [, quotedName, bareName, address = ''] = parts;
  return mailbox(address, quotedName?.replace(/\\(.)/g, '$1') ?? bareName);
}

/** The mailbox under another name, unless that is empty. */
export function named(mailbox: Address, writtenName: string): Address {
  const name = oneLine(writtenName).slice(0, MAX_NAME_LENGTH);
  return name ? { address: mailbox.address, name } : mailbox;
}

/** Each mailbox in a list, or its text if it is none. */
export function parseAddresses(list: string): (Address | string)[] {
  const only = /^\s*['‘]|mailto:/i.test(list) ? undefined : parseAddress(list);
  return only ? [only] : splitAddresses(list).map((item) => parseAddress(item) ?? item);
}

/** Reads a cell, which may hold several mailboxes. Those that are none come as their text. */
export function parseCell(cell: string): (Address | string)[] {
  // An apostrophe keeps a value as text in a spreadsheet, and some exports include it.
  const found = cell.length > MAX_CELL_LENGTH ? [] : parseAddresses(cell.replace(/^'(?=[^'<]*$)/, ''));
  // In "ana,li@example.edu" the comma may be a slip, and li@example.edu a stranger.
  const isDoubtful = found.some((item) => typeof item === 'string' && !item.includes('@'));
  return isDoubtful || found.length === 0 ? [cell] : found;
}

/** Equal for two addresses that reach the same person. Servers that tell case apart are all but extinct. */
export function addressKey({ address }: Address): string {
  if (/^[ -~]*$/.test(address)) return address.toLowerCase();
  const at = address.lastIndexOf('@');
  return `${address.slice(0, at).normalize('NFC').toLowerCase()}@${domainToASCII(address.slice(at + 1))}`;
}

export function notAnAddress(text: string): string {
  return `"${oneLine(text).slice(0, MAX_ADDRESS_LENGTH)}" is not an email address`;
}

function mailbox(written: string, writtenName = ''): Address | undefined {
  // Spreadsheets add "mailto:" to linked cells, and pasted text brings invisible characters.
  const address = written
    .replace(/\p{Cf}/gu, '')
    .trim()
    .replace(/^mailto:/i, '');
  const at = address.lastIndexOf('@');
  const [local, domain] = [address.slice(0, at), address.slice(at + 1)];
  if (at < 1 || address.length > MAX_ADDRESS_LENGTH || !LOCAL_PART.test(local)) return undefined;
  if (!WRITTEN_DOMAIN.test(domain) || !ASCII_DOMAIN.test(domainToASCII(domain))) return undefined;
  return named({ address }, writtenName);
}
