import { attributeOf, formatName, OID, type DistinguishedName } from '@sandbank/pki';

/** Who a software statement says the TPP is. */
export interface TppIdentity {
  organisationId: string;
  softwareId: string;
  /** The regulator's number, which is all that an eIDAS certificate shares with the statement. */
  registrationId?: string;
}

function isOwner(subject: DistinguishedName, { organisationId, softwareId, registrationId }: TppIdentity): boolean {
  const commonName = attributeOf(subject, OID.CN);
  const identifier = attributeOf(subject, OID.organizationIdentifier);
  const legacy = attributeOf(subject, OID.OU) === organisationId && commonName === softwareId;
  const eidas =
    registrationId !== undefined && identifier?.match(/^PSD[A-Z]{2}-[A-Z]{2,8}-(.+)$/)?.[1] === registrationId;
  return legacy || eidas || commonName === organisationId;
}

/** Says why a certificate with this subject is not the TPP's own, if it is not. */
export function ownerProblem(subject: DistinguishedName, tpp: TppIdentity): string | undefined {
  if (isOwner(subject, tpp)) return undefined;
  const forms = [`CN=${tpp.organisationId}`, `OU=${tpp.organisationId} with CN=${tpp.softwareId}`];
  if (tpp.registrationId !== undefined) forms.push(`an organizationIdentifier for ${tpp.registrationId}`);
  return `${formatName(subject)} belongs to another TPP: expected a subject with ${forms.join(', or ')}`;
}
