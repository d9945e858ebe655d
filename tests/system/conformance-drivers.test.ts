import { randomUUID } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { connect } from '@sandbank/tpp';
import { readDcrOutput } from '../conformance/dcr';
import { globalConfiguration } from '../conformance/suite/configuration';
import { judge } from '../conformance/suite/judge';
import { describe as summarise } from '../conformance/verdicts';
import { useBank } from '../support/bank';
import { run } from '../support/cli';
import { scratchFolder } from '../support/needs';

// The official tools are not needed here: these tests hold our side of a run.

const bank = useBank();
const drive = (...args) => run(process.execPath, [resolve('tests/conformance/run.js'), ...args]);

describe('the configuration', () => {
  test('of conformance-dcr is private, and enough to register a client', async () => {
    const out = join(scratchFolder(), 'dcr.json');
    const ran = await drive('dcr-config', '--version', '3.3', '--url', bank.sandbox.origins.control, '--out', out);
    expect(ran).toMatchObject({ code: 0, stderr: '' });
    expect(statSync(out).mode & 0o777).toBe(0o600);

    const config = JSON.parse(readFileSync(out, 'utf8'));
    const tpp = await bank.tppWith({
      softwareId: config.issuer,
      ssa: config.ssa,
      redirectUris: config.redirect_uris,
      signing: { kid: config.kid, keyPem: config.private_key },
      transport: {
        certPem: config.transport_cert,
        keyPem: config.transport_key,
        subjectDn: config.transport_cert_subject_dn,
      },
    });
    expect(await tpp.register({ aud: config.aud })).toMatchObject({ token_endpoint_auth_method: 'tls_client_auth' });
  });

  test('of the suite names a statement that the customer has', async () => {
    const remote = await connect(bank.sandbox.origins.control);
    const config = await globalConfiguration(await remote.tpp(), { version: 'v4.0' }).finally(() => remote.close());
    const [[{ account_id }], [{ statement_id }]] = [config.resource_ids.account_ids, config.resource_ids.statement_ids];
    const { get } = await bank.access({ permissions: ['ReadAccountsBasic', 'ReadStatementsBasic'] });
    expect((await get(`/accounts/${account_id}/statements/${statement_id}`)).status).toBe(200);
  });

  test("is refused for a folder that is not the suite's", async () => {
    const { code, stderr } = await drive('suite', '--version', 'v4.0', '--suite-dir', scratchFolder());
    expect(code).toBe(2);
    expect(stderr).toContain('is not the folder of conformance-suite v1.9.1');
  });
});

describe('a DCR scenario', () => {
  test('passes only if it has steps, and none is skipped or fails', () => {
    const output = [
      '=== Scenario: A - sound\n\t\t\u001b[32mPASS\u001b[0m one',
      '=== Scenario: B - broken\n\t\tPASS one\n\t\t\u001b[31mFAIL\u001b[0m two: got 400',
      '=== Scenario: C - partial\n\t\tPASS one\n\tTest case: (SKIP) two',
      '=== Scenario: D - empty',
    ];
    expect(summarise(readDcrOutput(output.join('\n'))).split('\n')).toEqual([
      'failed B: FAIL two: got 400',
      'not run C: the tool skipped some or all of its steps',
      'not run D: the tool skipped some or all of its steps',
      'total: 1 passed, 1 failed, 0 set-up, 2 not run, of 4',
    ]);
  });

  test('that never began is an error, not an empty success', () => {
    expect(() => readDcrOutput('unknown authority\n')).toThrow('ran no scenario. It said: unknown authority');
  });
});

describe('a script of the suite', () => {
  const SCRIPT = { id: 'A', method: 'post', uri: '/things' };
  const CONSENT = { parameters: { requestConsent: 'true' } };
  const result = (pass, method = 'POST') => [{ id: 'A', method, pass, fail: pass ? undefined : ['wanted 201'] }];
  const call = (status) => [{ status, reason: 'No funds', request: { headers: { 'x-fcs-testcase-id': 'A' } } }];

  test.each([
    ['passed', undefined, {}, result(true), call(400)],
    ['failed', 'wanted 201\n  The bank answered 400: No funds', {}, result(false), call(400)],
    ['set-up', 'the bank answered 201, and the suite reports no verdict', CONSENT, [], call(201)],
    ['failed', 'The bank answered 400: No funds', CONSENT, [], call(400)],
    ['not run', 'it is for <3.1.9', { ...CONSENT, apiVersion: '<3.1.9' }, [], []],
    ['not run', 'the suite kept another script with its id', {}, result(true, 'DELETE'), []],
    ['not run', 'the suite selects /things for no declared endpoint', {}, [], []],
  ])('is %s: %j', (outcome, why, more, judged, journal) => {
    expect(judge({ ...SCRIPT, ...more }, 'v3.1.11', judged, journal)).toEqual({ outcome, why });
  });

  // The suite has a script for each of these paths, and never selects it.
  describe.each(['v3.1', 'v4.0'])('that cannot run in %s', (version) => {
    test.each(['/product', '/accounts/personal-current/beneficiaries/'])(
      'would find its interaction id echoed at %s',
      async (path) => {
        const permissions = ['ReadAccountsBasic', 'ReadBeneficiariesBasic', 'ReadProducts'];
        const headers = { 'x-fapi-interaction-id': randomUUID() };
        const reply = await (await bank.access({ version, permissions })).get(path, { headers });
        expect(reply.headers).toMatchObject(headers);
      },
    );
  });
});
