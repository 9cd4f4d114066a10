const OPTIONS = {
  wordwrap: false as const,
  // Deeper than any real mail, and well within the stack.
  limits: { maxDepth: 200 },
  selectors: [
    { selector: 'a', options: { hideLinkHrefIfSameAsText: true } },
    { selector: 'img', format: 'altText' },
    // Mail is laid out with tables, whose cells would otherwise run together.
    ...['tr', 'td', 'th'].map((selector) => ({
      selector,
      format: 'block',
      options: { leadingLineBreaks: 1, trailingLineBreaks: 1 },
    })),
    ...['head', 'title'].map((selector) => ({ selector, format: 'skip' })),
    ...['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((selector) => ({ selector, options: { uppercase: false } })),
  ],
};

let converter: Promise<(html: string) => string> | undefined;

/** A mail's text: its own, or else what its HTML says. Filters distrust a mail that has only HTML. */
export async function textOf({ text, html }: { text?: string; html?: string }): Promise<string | undefined> {
  if (text || !html) return text;
  converter ??= import('html-to-text').then(({ compile }) =>
    compile({
      ...OPTIONS,
      formatters: { altText: (image, _, builder) => builder.addInline(String(image.attribs?.alt ?? '')) },
    }),
  );
  return (await converter)(html).trim();
}
