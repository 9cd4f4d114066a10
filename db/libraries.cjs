// CommonJS, because only a plain `require` is at once lazy, synchronous and followed by bundlers. One inside `try` does
// not fail a bundle that lacks the package.
/* eslint-disable @typescript-eslint/no-require-imports */

/** @type {(name: string) => unknown} */
exports.requireLibrary = (name) => {
  if (name === 'sequelize') return require('sequelize');
  if (name === 'mysql2') return require('mysql2');
  try {
    if (name === 'better-sqlite3') return require('better-sqlite3');
    if (name === 'pg') return require('pg');
    return require('@opentelemetry/api');
  } catch (error) {
    throw Object.assign(/** @type {Error} */ (error), { library: name });
  }
};
