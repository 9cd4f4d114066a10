import { MessageQueue, type MessageQueueOptions } from '../../clients/messaging/index.js';
import { isOtherTransport } from '../../clients/messaging/smtp/transport-sender.js';
import { MAIL_NAMES } from '../../core/model/notice.js';
import { SettingsError } from '../terminal/exit.js';
import type { Config } from './config.js';
import { setting } from './settings.js';

/** A config whose further senders are among its queues. */
export type PlainConfig = Omit<Config, 'mail'> & { mail?: MessageQueueOptions };

/** In a list of senders, the one without a name is the usual one, which the environment completes. */
export function withSendersAsQueues({ mail, ...config }: Config): PlainConfig {
  if (!Array.isArray(mail)) return { ...config, mail };
  const isUsual = ({ name = MAIL_NAMES.usual }: MessageQueueOptions): boolean => name === MAIL_NAMES.usual;
  const [usual, second] = mail.filter(isUsual);
  if (second) throw new SettingsError('Two senders in "mail" have no name. Give each but one a "name".');
  const publicUrl = setting('PUBLIC_URL') ?? usual?.publicUrl;
  const others = mail.filter((sender) => !isUsual(sender)).map((sender) => new MessageQueue({ publicUrl, ...sender }));
  return { ...config, mail: usual, queues: [...(config.queues ?? []), ...others] };
}

/** The sender of commands that name none. */
export function usualSender({ mail, queues = [] }: PlainConfig): MessageQueue {
  const declared = queues.filter((queue) => queue instanceof MessageQueue);
  const namesake = queues.find(({ name }) => name === MAIL_NAMES.usual);
  if (namesake instanceof MessageQueue) return namesake;
  const hasOwnAccount = Boolean(mail?.smtp ?? mail?.from ?? (namesake ? undefined : setting('SMTP_URL')));
  if (declared[0] && !hasOwnAccount) return declared[0];
  return new MessageQueue({
    ...mail,
    smtp: withUrl(mail?.smtp, setting('SMTP_URL')),
    from: setting('MAIL_FROM') ?? mail?.from,
    publicUrl: setting('PUBLIC_URL') ?? mail?.publicUrl,
    bounceAddress: setting('BOUNCE_ADDRESS') ?? mail?.bounceAddress,
    bounceMailbox: setting('BOUNCE_MAILBOX') ?? mail?.bounceMailbox,
  });
}

/** The URL completes the config's settings. If those name another server, only the signature goes with it. */
function withUrl(smtp: MessageQueueOptions['smtp'], url: string | undefined): MessageQueueOptions['smtp'] {
  if (!url || typeof smtp !== 'object') return url ?? smtp;
  if ('sendMail' in smtp) return url;
  if (isOtherTransport(smtp)) return { url, dkim: smtp.dkim };
  return smtp.url || smtp.host || smtp.service || smtp.sendmail ? { url, dkim: smtp.dkim } : { ...smtp, url };
}
