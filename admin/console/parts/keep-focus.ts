/**
 * When the focused control goes or is disabled, as "Cancel job" does once it has worked, a browser sends the keyboard
 * back to the top of the page. This gives the focus to the nearest heading that is left instead.
 */
export function keepFocus(root: HTMLElement): void {
  let trail: HTMLElement[] = [];
  root.addEventListener('focusin', (event) => {
    if ((event.target as Element).closest('dialog')) return;
    trail = event.composedPath().filter((node) => node instanceof HTMLElement);
  });
  new MutationObserver(() => {
    const [last] = trail;
    if (!last || (last.isConnected && !last.matches(':disabled')) || root.querySelector('dialog')) return;
    if (document.activeElement !== document.body && document.activeElement !== last) return;
    const headings = trail.map((node) => node.isConnected && node.querySelector<HTMLElement>('h1, h2'));
    const heading = headings.find(Boolean);
    if (!heading) return;
    heading.tabIndex = -1;
    heading.focus({ preventScroll: true });
  }).observe(root, { subtree: true, childList: true, attributeFilter: ['disabled'] });
}
