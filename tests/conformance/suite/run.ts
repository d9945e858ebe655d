import { responseParameters, type RemoteBank } from '@sandbank/tpp';
import type { Verdict } from '../verdicts';
import { CUSTOMER, discoveryModel, globalConfiguration } from './configuration';
import { APIS, type Api, type SuiteFolder } from './folder';
import { isHiddenByTwin, isRunOf, judge, type Judged } from './judge';
import type { Plan, SuiteServer } from './server';

/** Of two scripts with one id, the suite keeps one at random, the less likely about one time in eight. */
const MAX_DRAWS = 100;

async function authoriseAll({ control }: RemoteBank, server: SuiteServer, { specTokens }: Plan): Promise<void> {
  for (const { name, consentUrl } of specTokens.flatMap(({ namedPermissions }) => namedPermissions)) {
    if (consentUrl === '') throw new Error(`The suite got no consent for ${name}: see sandbank logs --status errors`);
    const { redirectUrl } = await control.authorise(consentUrl, { customer: CUSTOMER });
    const { code, state, error, error_description } = responseParameters(redirectUrl);
    if (code === undefined) throw new Error(`The bank did not authorise ${name}: ${error}: ${error_description}`);
    await server.post('/redirect/fragment/ok', { code, state });
  }
}

async function runOnce(
  bank: RemoteBank,
  server: SuiteServer,
  folder: SuiteFolder,
  configuration: object,
  apis: readonly Api[],
): Promise<Judged[]> {
  await server.post('/discovery-model', discoveryModel(bank.info, folder, apis));
  await server.post('/config/global', configuration);
  const plan = await server.plan();
  const dropped = apis.find(({ name }) => !plan.specCases.some((each) => each.apiSpecification.name === name));
  if (dropped !== undefined) throw new Error(`The suite made no test cases for ${dropped.group}: see its log`);
  await authoriseAll(bank, server, plan);
  const testCases = plan.specCases.flatMap((each) => each.testCases);
  const results = await server.run(testCases.map((each) => each['@id']));
  return testCases.map(({ '@id': id, input }) => ({ id, method: input.method, ...results.get(id) }));
}

/** Runs the four manifests in `psu` mode, and accounts for every script in them. */
export async function runSuite(
  bank: RemoteBank,
  server: SuiteServer,
  folder: SuiteFolder,
  authMethod: string,
): Promise<Verdict[]> {
  await server.checkUnused();
  const tpp = await bank.tpp({ authMethod, name: 'Functional conformance' });
  const configuration = await globalConfiguration(tpp, folder);
  // Given all four, the suite takes them in random order, and asks for account consents with an earlier API's token.
  const accounts = APIS.filter(({ role }) => role === 'aisp');
  const others = APIS.filter(({ role }) => role !== 'aisp');
  const judged = [
    ...(await runOnce(bank, server, folder, configuration, accounts)),
    ...(await runOnce(bank, server, folder, configuration, others)),
  ];
  const journal = await tpp.requests({ limit: 1000 });

  // A repeat counts only for the hidden script: the suite fills the others with values left from its first run.
  for (const api of APIS) {
    for (const script of folder.scripts(api)) {
      for (let draw = 0; draw < MAX_DRAWS && isHiddenByTwin(script, judged); draw += 1) {
        const repeat = await runOnce(bank, server, folder, configuration, [api]);
        judged.push(...repeat.filter((run) => isRunOf(script, run)));
      }
    }
  }

  const { release } = folder.spelling;
  return APIS.flatMap((api) =>
    folder
      .scripts(api)
      .map((script) => ({ group: api.group, id: script.id, ...judge(script, release, judged, journal) })),
  );
}
