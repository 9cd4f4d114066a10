import { splitAddresses } from '../../../clients/messaging/address-list.js';

export const BLANK = {
  source: 'file',
  list: '',
  emailHeader: '',
  sheet: '',
  encoding: '',
  subject: '',
  text: '',
  html: '',
  replyTo: '',
  sender: '',
  from: '',
  listName: '',
};

/** The fields of the mailing form. */
export type Letter = typeof BLANK;

/** Grows by a third in base64, and must then fit in one request. */
const MAX_FILE_MB = 20;

const MAX_ATTACHMENTS = 50;

/** Previews leave the attachments out, so as not to upload them at each keystroke. This is their check until then. */
export function whyTooMany(attachments: readonly File[]): string | undefined {
  const isOver = attachments.reduce((sum, { size }) => sum + size, 0) > MAX_FILE_MB * 2 ** 20;
  if (!isOver && attachments.length <= MAX_ATTACHMENTS) return undefined;
  return `A mail may have ${MAX_ATTACHMENTS} attachments, of ${MAX_FILE_MB} MB together. Remove some, or link to them.`;
}

/** As the API takes it. */
export async function toMailing(
  letter: Letter,
  file: File | undefined,
  attached: readonly File[] = [],
): Promise<object> {
  const { subject, text, html, replyTo } = letter;
  return {
    recipients: letter.source === 'file' && file ? await fromFile(file, letter) : await fromList(letter.list),
    sender: letter.sender || undefined,
    from: letter.from.trim() || undefined,
    list: letter.listName.trim() || undefined,
    subject,
    text: text || (html ? undefined : ''),
    html: html || undefined,
    replyTo: replyTo.trim() || undefined,
    attachments: await Promise.all(
      attached.map(async (one) => ({ filename: one.name, content: await toBase64(one), encoding: 'base64' })),
    ),
  };
}

async function fromFile(file: File, { emailHeader, sheet, encoding }: Letter): Promise<object> {
  if (file.size > MAX_FILE_MB * 2 ** 20) {
    throw new Error(`${file.name} is over ${MAX_FILE_MB} MB. Send it with "offpeak mail send --to-file".`);
  }
  const hints = {
    columns: { email: emailHeader || undefined },
    sheet: sheet || undefined,
    encoding: encoding || undefined,
  };
  return { fileName: file.name, base64: await toBase64(file), ...hints };
}

async function fromList(list: string): Promise<object> {
  // With a header first, or cells beside one address, it is a table. Otherwise it is a list of addresses.
  const [first = ''] = list.trim().split('\n');
  const isTable = !first.includes('@') || /^[^@<]*(\t[^@<]*@|@[^@<]*\t\s*[^@<\s])[^@<]*$/.test(first);
  return isTable ? { fileName: 'The list', base64: await toBase64(new Blob([list])) } : splitAddresses(list);
}

function toBase64(blob: Blob): Promise<string> {
  const name = blob instanceof File ? blob.name : 'The file';
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(',')[1] ?? '');
    reader.onerror = () => reject(new Error(`${name} has changed or moved since you chose it. Choose it again.`));
    reader.readAsDataURL(blob);
  });
}
