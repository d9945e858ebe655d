// Preloaded into a bank, this kills it at an exact point. DIE_AT is a JSON list of patterns, which must match in turn
// the SQL that it is about to run, or "writeFile <path>" and "rename <path>".
const fs = require('node:fs/promises');
const { syncBuiltinESMExports } = require('node:module');

const awaited = JSON.parse(process.env.DIE_AT).map((pattern) => new RegExp(pattern));

function watch(owner, method, describe) {
  const original = owner[method];
  owner[method] = function (...args) {
    if (awaited[0].test(describe(...args))) awaited.shift();
    if (awaited.length === 0) process.kill(process.pid, 'SIGKILL');
    return original.apply(this, args);
  };
}

watch(fs, 'writeFile', (path) => `writeFile ${path}`);
watch(fs, 'rename', (_from, to) => `rename ${to}`);
watch(require('pg').Client.prototype, 'query', (query) => query.text ?? query);
const { prototype: sqlite } = require('libsql');
const { prepare } = sqlite;
sqlite.prepare = function (sql) {
  const statement = prepare.call(this, sql);
  for (const method of ['run', 'all']) watch(statement, method, () => sql);
  return statement;
};
syncBuiltinESMExports();
