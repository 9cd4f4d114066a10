import { createHash } from 'node:crypto';
import type { Context } from 'hono';
import { html, raw } from 'hono/html';
import { readAsset } from './assets.js';
import { pageHead } from './page-head.js';
import { contentPolicy } from './security-headers.js';

export type Markup = ReturnType<typeof html>;

/** A page that needs no login. It carries its own style and has no script, so that no asset need be open. */
export async function openPage(
  c: Context,
  title: string,
  content: Markup,
  status: 200 | 401 | 404 | 429 = 200,
): Promise<Response> {
  const style = (await readAsset('login.css')).text;
  const styleHash = `'sha256-${createHash('sha256').update(style).digest('base64')}'`;
  c.header('Content-Security-Policy', contentPolicy({ 'style-src': styleHash, 'script-src': "'none'" }));
  const document = html`<!doctype html>
    <html lang="en">
      <head>
        ${pageHead(title)} ${raw(`<style>${style}</style>`)}
      </head>
      <body>
        <main class="card">${content}</main>
      </body>
    </html>`;
  return c.html(document, status);
}
