// Imports go one way, those of types too: each of these may import only what comes after it.
const LAYERS = ['invokers', 'admin', 'clients', 'core', 'db'];
const CORE = ['api', 'schedule', 'status', 'forecast', 'cycle', 'jobs', 'settings', 'runtime', 'rules', 'model'];
const CYCLE = ['run', 'claim', 'settle'];

const oneWay = (folder, parts) =>
  parts.slice(1).map((part, at) => ({
    name: `${folder}${part} imports upwards`.replace(/\W/g, '-'),
    from: { path: `^${folder}${part}/` },
    to: { path: `^${folder}(${parts.slice(0, at + 1).join('|')})/` },
  }));

export default {
  forbidden: [
    { name: 'circle', from: {}, to: { circular: true } },
    ...oneWay('', LAYERS),
    ...oneWay('core/', CORE),
    ...oneWay('core/cycle/', CYCLE),
    { name: 'rules-are-pure', from: { path: '^core/rules/' }, to: { path: '^db/' } },
    {
      name: 'a-client-uses-only-what-a-third-party-gets',
      from: { path: '^clients/' },
      to: { path: '^(core|db)/', pathNot: '^core/index\\.ts$' },
    },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: { tsPreCompilationDeps: true, includeOnly: `^(${LAYERS.join('|')})/` },
};
