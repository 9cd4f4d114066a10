// The build replaces this module by one that holds the texts themselves, so that they go into an application's bundle.

/** The text of each of the console's assets, by file name. */
export async function assetTexts(): Promise<Map<string, string>> {
  const script = new URL('../../scripts/build-console.js', import.meta.url).href;
  const { bundleConsole } = (await import(script)) as { bundleConsole: () => Promise<Map<string, string>> };
  return bundleConsole();
}
