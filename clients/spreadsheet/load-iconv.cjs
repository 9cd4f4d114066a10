// CommonJS, because only a plain `require` is at once lazy, synchronous and followed by bundlers.
// eslint-disable-next-line @typescript-eslint/no-require-imports
exports.loadIconv = () => /** @type {unknown} */ (require('iconv-lite'));
