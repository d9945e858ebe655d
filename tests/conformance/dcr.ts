import { stripVTControlCharacters } from 'node:util';
import type { RemoteBank } from '@sandbank/tpp';
import type { Verdict } from './verdicts';

export const DCR_VERSIONS = ['3.2', '3.3'] as const;

/** What conformance-dcr takes as `-config-path`, for a newly enrolled TPP and with every optional method declared. */
export async function dcrConfiguration({ control, info }: RemoteBank, version: string): Promise<object> {
  const tpp = await control.enrol({ name: 'DCR conformance', redirectUris: ['https://tpp.example/callback'] });
  return {
    spec_version: version,
    brand: info.bankName,
    environment: 'sandbox',
    wellknown_endpoint: info.discoveryUrl,
    aud: info.organisationId,
    issuer: tpp.softwareId,
    ssa: tpp.ssa,
    redirect_uris: tpp.redirectUris,
    kid: tpp.signing.kid,
    private_key: tpp.signing.keyPem,
    transport_cert: tpp.transport.certPem,
    transport_key: tpp.transport.keyPem,
    // Left to itself, the tool drops organizationIdentifier from the subject.
    transport_cert_subject_dn: tpp.transport.subjectDn,
    transport_root_cas: [info.caPem],
    get_implemented: true,
    put_implemented: true,
    delete_implemented: true,
  };
}

function judgeScenario(text: string): Verdict {
  const [title = '', ...lines] = text.split('\n').map((line) => line.trim());
  const scenario = { group: 'dcr', id: title.replace(/ .*/, '') };
  const failures = lines.filter((line) => line.startsWith('FAIL '));
  if (failures.length > 0) return { ...scenario, outcome: 'failed', why: failures.join('; ') };
  if (text.includes('(SKIP') || !lines.some((line) => line.startsWith('PASS ')))
    return { ...scenario, outcome: 'not run', why: 'the tool skipped some or all of its steps' };
  return { ...scenario, outcome: 'passed' };
}

/** The tool prints each scenario's heading, and under it PASS or FAIL for each step. */
export function readDcrOutput(output: string): Verdict[] {
  const [preamble = '', ...scenarios] = stripVTControlCharacters(output).split(/^=== Scenario: /m);
  if (scenarios.length === 0) throw new Error(`conformance-dcr ran no scenario. It said: ${preamble.trim()}`);
  return scenarios.map(judgeScenario);
}
