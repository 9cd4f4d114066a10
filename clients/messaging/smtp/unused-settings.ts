import type { SmtpOptions, SmtpSettings } from './smtp-settings.js';

const names = (list: string): string[] => list.trim().split(/\s+/);

// nodemailer passes over any other name without a word.
const FOR_BOTH = names('dkim logger component normalizeHeaderKey maxRecipients attachDataUrls socketTimeout sendmail');
const FOR_SENDMAIL = [...FOR_BOTH, 'path', 'args', 'newline'];
const FOR_SMTP = FOR_BOTH.concat(
  names(`url service host port name localAddress lmtp proxy getSocket socket connection allowInternalNetworkInterfaces
    secure secured servername tls ignoreTLS requireTLS opportunisticTLS auth authMethod forceAuth customAuth
    connectionTimeout greetingTimeout socketCloseTimeout dnsTimeout idleTimeout maxResponseSize
    maxConnections maxMessages rateLimit rateDelta debug transactionLog`),
);
const OVERRULED = ['pool', 'maxRequeues', 'disableFileAccess', 'disableUrlAccess'];

/** The names of the settings that were written and have no effect: unknown ones, and those that another overrules. */
export function unusedSettings(settings: SmtpSettings, used: SmtpOptions): string[] {
  const { url, ...written } = typeof settings === 'string' ? { url: settings } : settings;
  const query = url ? [...new URL(url).searchParams].filter(([name]) => !name.startsWith('tls.')) : [];
  const known = [...(used.sendmail ? FOR_SENDMAIL : FOR_SMTP), ...OVERRULED];
  const differs = (name: string, value: unknown): boolean => {
    const effect = used[name as keyof SmtpOptions];
    return typeof effect !== 'object' && String(value) !== String(effect);
  };
  return [...Object.entries(written), ...query]
    .filter(([name, value]) => value !== undefined && (!known.includes(name) || differs(name, value)))
    .map(([name]) => name);
}
