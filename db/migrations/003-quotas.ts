import type { Migration } from './migration.js';

export const addQuotas: Migration = {
  name: '003-quotas',
  tables: [
    {
      // One that a task type spends has a row before anyone defines it, with the version 0.
      name: 'offpeak_quotas',
      columns: {
        name: 'string',
        entries_json: 'text',
        profile_version: 'integer',
        profile_edited: 'integer',
        claim_number: 'bigint',
        ledger_json: 'text?',
        // Whose turn it is.
        spenders_json: 'text?',
      },
      primaryKey: ['name'],
    },
  ],
};
