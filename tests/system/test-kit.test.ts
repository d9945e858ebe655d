import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { run } from '../support/cli';
import { samplesIn } from '../support/docs';
import { describeWithTools, TOOLS } from '../support/needs';
import { userProject } from '../support/project';

// Each runner is a process of its own with no configuration, and runs the manual's samples against the built package.
const [suite, ...snippets] = samplesIn('test-kit.md', 'js');
const node = (cwd, ...args) => run(process.execPath, args, { cwd, env: { NO_COLOR: '1' } });
const asCommonJs = (text) => text.replace(/^import (.*) from (.*);$/gm, 'const $1 = require($2);');

test('node:test runs it', async () => {
  const { code, stdout } = await node(
    userProject({ 'bank.test.mjs': suite }),
    '--test',
    '--test-reporter=tap',
    'bank.test.mjs',
  );
  expect([stdout, code]).toEqual([expect.stringMatching(/# pass 2\n# fail 0/), 0]);
});

test('jest runs it as CommonJS, under fake timers too, and ends by itself', async () => {
  const own = asCommonJs(
    suite.replace(/^.*'node:test';$/m, 'const [before, after] = [(fn) => beforeAll(fn, 90_000), afterAll];'),
  );
  const cwd = userProject({ 'bank.test.js': `${own}\nbeforeEach(() => jest.useFakeTimers());` });
  const { code, stderr } = await node(cwd, resolve('node_modules/jest/bin/jest.js'), '--testTimeout=90000');
  expect([stderr, code]).toEqual([expect.stringMatching(/Tests: +2 passed, 2 total/), 0]);
  expect(stderr).not.toContain('did not exit');
});

describeWithTools('vitest', () => {
  test('runs it as TypeScript', async () => {
    const own = suite.replace(
      /^.*'node:test';$/m,
      "import { afterAll as after, beforeAll as before, test } from 'vitest';",
    );
    const cwd = userProject({ 'bank.test.ts': own }, { vitest: join(TOOLS, 'vitest') });
    const { code, stdout } = await node(
      cwd,
      join(TOOLS, 'vitest/vitest.mjs'),
      'run',
      '--testTimeout=90000',
      '--hookTimeout=90000',
    );
    expect([stdout, code]).toEqual([expect.stringMatching(/Tests +2 passed/), 0]);
  });
});

test("the manual's other samples run", async () => {
  const head =
    "import assert from 'node:assert/strict';\nimport { startSandbox } from 'sandbank';\nconst bank = await startSandbox();";
  const script = [
    head,
    'process.env.SANDBANK_URL = bank.origins.control;',
    ...snippets,
    "await bank.stop();\nconsole.log('done');",
  ];
  expect(await node(userProject({ 'samples.mjs': script.join('\n') }), 'samples.mjs')).toEqual({
    code: 0,
    stdout: 'done\n',
    stderr: '',
  });
});

test('banks run side by side on one cached PKI, stop cleanly, and leave nothing else behind', async () => {
  const cwd = userProject({
    'banks.mjs': `
      import { startSandbox } from 'sandbank';
      const [one, two] = await Promise.all([startSandbox(), startSandbox()]);
      await one.control.advanceClock('P10D');
      await one.stop();
      await one.stop();
      const { now, caPem } = await two.control.info();
      console.log(JSON.stringify({
        isOnRealTime: Date.parse(now) - Date.now() < 86_400_000,
        sharesCa: caPem === one.info.caPem,
        serves: (await (await (await two.tpp()).access()).accounts()).length > 0,
        stopped: await fetch(one.origins.control).catch(({ cause }) => cause.code),
        refused: await startSandbox({ profile: 'nonesuch' }).catch(({ message }) => message),
      }));
      await two.stop();`,
  });
  const { code, stdout } = await node(cwd, 'banks.mjs');
  expect([code, JSON.parse(stdout)]).toEqual([
    0,
    {
      isOnRealTime: true,
      sharesCa: true,
      serves: true,
      stopped: 'ECONNREFUSED',
      refused: expect.stringContaining('nonesuch'),
    },
  ]);
  expect(readdirSync(cwd).sort()).toEqual(['banks.mjs', 'node_modules', 'package.json']);
  expect(readdirSync(join(cwd, 'node_modules/.cache'))).toEqual(['sandbank']);
});

test('its types hold under strict checking, in both module systems', async () => {
  const source = `
    import { startSandbox } from 'sandbank';
    export async function currency(): Promise<string | undefined> {
      const tpp = await (await startSandbox({ seed: 1 })).tpp();
      await tpp.access({ permissions: ['ReadEverything'] });
      return (await (await tpp.access({ permissions: ['ReadBalances'] })).accounts())[0]?.Currency;
    }`;
  const cwd = userProject({ 'a.mts': source, 'b.cts': source }, { '@types/node': 'node_modules/@types/node' });
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node', '--preserveSymlinks', 'false'];
  const { stdout } = await node(cwd, resolve('node_modules/typescript/bin/tsc'), ...flags, 'a.mts', 'b.cts');
  expect(stdout.match(/^\S.*/gm)).toEqual(
    ['a.mts', 'b.cts'].map((file) => expect.stringMatching(`^${file}\\(5,.*ReadEverything`)),
  );
});
