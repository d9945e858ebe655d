import { certificateFiles, type Files } from '@sandbank/pki';
import type { Enrolment } from './directory';

/** A TPP's folder: its keys in each format, its SSA, the CA to trust, and tpp.json with its ids. */
export function tppFiles(tpp: Omit<Enrolment, 'roles'> & { roles: string[] }, caPem: string, more: object = {}): Files {
  const { organisationId, softwareId, name, roles, redirectUris, transport, signing } = tpp;
  const summary = {
    organisationId,
    softwareId,
    name,
    roles,
    redirectUris,
    signingKid: signing.kid,
    transportKid: transport.kid,
    transportSubjectDn: transport.subjectDn,
    ...more,
  };
  return {
    ...certificateFiles('transport', transport),
    ...certificateFiles('signing', signing),
    'ssa.jwt': tpp.ssa,
    'ca.pem': caPem,
    'tpp.json': `${JSON.stringify(summary, null, 2)}\n`,
  };
}
