// Offpeak's own SQLite driver is compiled for the Node that installed it. This loads the one compiled for this Node.
const { dlopen } = process;

process.dlopen = (module, file, ...flags) =>
  dlopen(module, file.endsWith('better_sqlite3.node') ? process.env.BENCH_SQLITE_ADDON : file, ...flags);
