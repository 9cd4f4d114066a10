// What receivers look up before they accept bulk mail. Nothing here stops mail, so no finding is an error.
import { createPrivateKey, createPublicKey, KeyObject } from 'node:crypto';
import { Resolver } from 'node:dns/promises';
import { domainToASCII } from 'node:url';
import type { Finding } from '../../core/index.js';
import { dkimProblem } from './smtp/dkim-keys.js';
import type { SmtpOptions } from './smtp/smtp-settings.js';

interface SenderIdentity {
  name: string;
  from: string;
  bounceAddress?: string;
  dkim?: SmtpOptions['dkim'];
  publicUrl?: string;
  dnsServers?: readonly string[];
}

/** With no remedy, all is well. */
type Result = [message: string, remedy?: string];
type LookUp = (name: string) => Promise<string[]>;

const FOR_EXAMPLES = /(^|\.)(example(\.(com|org|net|edu))?|test|invalid|localhost)$/;
const NO_SUCH_RECORD = ['ENODATA', 'ENOTFOUND'];

const domainOf = (address: string): string => domainToASCII(address.slice(address.lastIndexOf('@') + 1));

export async function checkSenderRecords({
  name,
  from,
  bounceAddress = from,
  dkim,
  publicUrl,
  dnsServers,
}: SenderIdentity): Promise<Finding[]> {
  const finding = (subject: string, [message, remedy]: Result): Finding => ({
    check: `${subject} ${name}`,
    level: remedy ? 'warning' : 'ok',
    message,
    remedy: remedy ?? null,
  });
  const links = checkLinks(publicUrl, dkim).map((result) => finding('unsubscribe', result));
  const domain = domainOf(from);
  if (!dnsServers && FOR_EXAMPLES.test(domain)) {
    const message = `${domain} is a name for examples and tests, so it has no SPF, DKIM or DMARC record of yours.`;
    return [finding('dns', [message, 'Send real mail from a domain of your own.']), ...links];
  }

  const resolver = new Resolver({ timeout: 2500, tries: 2 });
  if (dnsServers) resolver.setServers(dnsServers);
  const lookUp: LookUp = (host) =>
    resolver.resolveTxt(host).then(
      (records) => records.map((pieces) => pieces.join('')),
      (error: NodeJS.ErrnoException) => (NO_SUCH_RECORD.includes(error.code ?? '') ? [] : Promise.reject(error)),
    );
  const checks = {
    // SPF vouches for the envelope's sender.
    SPF: checkSpf(domainOf(bounceAddress), lookUp),
    DKIM: checkDkim(domain, dkim, lookUp),
    DMARC: checkDmarc(domain, lookUp),
  };
  const findings = Object.entries(checks).map(async ([kind, checking]) => {
    const results = await checking.catch(({ code }: NodeJS.ErrnoException): Result[] => [
      [`DNS gave no answer (${code}), so ${kind} was not checked.`, 'Run the doctor on a host that has DNS.'],
    ]);
    return results.map((result) => finding(kind.toLowerCase(), result));
  });
  return [...(await Promise.all(findings)).flat(), ...links];
}

function checkLinks(publicUrl: string | undefined, dkim: SenderIdentity['dkim']): Result[] {
  const results: Result[] = [];
  if (publicUrl?.startsWith('http:')) {
    results.push([
      `Providers offer one-click unsubscribe only for https links, not ${publicUrl}.`,
      'Put HTTPS in front, and change publicUrl.',
    ]);
  }
  if (publicUrl && /list-unsubscribe/i.test(dkim?.skipFields ?? '')) {
    results.push(['One-click unsubscribe needs its headers signed.', 'Take the List- headers out of dkim.skipFields.']);
  }
  return results;
}

async function checkSpf(domain: string, lookUp: LookUp): Promise<Result[]> {
  const [record, second] = (await lookUp(domain)).filter((text) => /^v=spf1( |$)/i.test(text));
  const remedy = `Give ${domain} one TXT record that names your provider, like: v=spf1 include:PROVIDER ~all`;
  if (!record) return [[`${domain} has no SPF record.`, remedy]];
  if (second) return [[`${domain} has more than one SPF record, so receivers use none.`, remedy]];
  if (/ \+?all( |$)/i.test(record)) return [[`The SPF record of ${domain} lets anyone send: ${record}`, remedy]];
  if (!/ \+?(a|mx|ptr|ip4|ip6|include|exists|redirect)\b/i.test(record))
    return [[`The SPF record of ${domain} lets nobody send: ${record}`, remedy]];
  return [[`${domain} has an SPF record, which must cover your mail server: ${record}`]];
}

async function checkDkim(domain: string, dkim: SenderIdentity['dkim'], lookUp: LookUp): Promise<Result[]> {
  if (!dkim)
    return [['Offpeak has no DKIM key for this sender.', 'Set smtp.dkim, unless your provider or transport signs.']];
  const problem = dkimProblem(dkim);
  if (problem) return [[problem, 'Correct smtp.dkim.']];
  const keys = [dkim.keys ?? dkim].flat();
  const results = await Promise.all(
    keys.map(async ({ domainName = '', keySelector, privateKey }): Promise<Result> => {
      const host = domainToASCII(`${keySelector}._domainkey.${domainName}`);
      const own = createPublicKey(
        privateKey instanceof KeyObject ? privateKey : createPrivateKey(privateKey as string),
      );
      const published = (await lookUp(host)).flatMap((record) => tagOf(record, 'p') ?? []);
      if (published.some((key) => isSameKey(key, own))) return [`${host} has the public half of the DKIM key.`];
      const text = own.export({ type: 'spki', format: 'der' }).toString('base64');
      const cause = published.length > 0 ? 'another DKIM key, so signatures fail' : 'no DKIM record';
      return [`${host} has ${cause}.`, `Give it this TXT record: v=DKIM1; k=rsa; p=${text}`];
    }),
  );
  const signers = keys.map(({ domainName = '' }) => domainToASCII(domainName));
  if (signers.some((signer) => parentsOf(signer).some((parent) => parentsOf(domain).includes(parent)))) return results;
  return [
    ...results,
    [
      `Mail from ${domain} is signed as ${signers.join(', ')}, which does not count for DMARC.`,
      `Sign with a key of ${domain}.`,
    ],
  ];
}

async function checkDmarc(domain: string, lookUp: LookUp): Promise<Result[]> {
  for (const host of parentsOf(domain).map((parent) => `_dmarc.${parent}`)) {
    const [record, second] = (await lookUp(host)).filter((text) => /^v\s*=\s*DMARC1\s*(;|$)/.test(text));
    if (!record) continue;
    if (second) return [[`${host} has more than one DMARC record, so receivers use none.`, 'Keep one.']];
    if (/^(none|quarantine|reject)$/i.test(tagOf(record, 'p') ?? ''))
      return [[`${host} has a DMARC record: ${record}`]];
    return [[`The DMARC record of ${host} has no policy: ${record}`, 'Add p=none, p=quarantine or p=reject.']];
  }
  return [[`${domain} has no DMARC record.`, `Give _dmarc.${domain} this TXT record: v=DMARC1; p=none`]];
}

/** The name and those above it, short of a registry's such as `edu` or `ac.uk`. */
function parentsOf(domain: string): string[] {
  const names = domain.split('.').map((_, at, labels) => labels.slice(at).join('.'));
  return names.filter((name, at) => at === 0 || !/^([^.]+|(ac|co|com|edu|gov|net|org)\.[a-z]{2})$/.test(name));
}

function tagOf(record: string, tag: string): string | undefined {
  return new RegExp(`(?:^|;)\\s*${tag}\\s*=([^;]*)`).exec(record)?.[1]?.replace(/\s/g, '');
}

function isSameKey(published: string, own: KeyObject): boolean {
  return (['spki', 'pkcs1'] as const).some((type) =>
    own.export({ type, format: 'der' }).equals(Buffer.from(published, 'base64')),
  );
}
