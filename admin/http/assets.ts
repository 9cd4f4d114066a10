import { createHash } from 'node:crypto';

interface Asset {
  text: string;
  version: string;
}

let assets: Promise<Map<string, Asset>> | undefined;

export async function readAsset(name: string): Promise<Asset> {
  assets ??= loadAssets().catch((error: unknown) => {
    assets = undefined;
    throw error;
  });
  return (await assets).get(name) as Asset;
}

async function loadAssets(): Promise<Map<string, Asset>> {
  const texts = await (await import('./asset-texts.js')).assetTexts();
  const versionOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 12);
  return new Map([...texts].map(([name, text]) => [name, { text, version: versionOf(text) }]));
}
