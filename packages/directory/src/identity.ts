import { randomInt } from 'node:crypto';
import { OID, type DistinguishedName } from '@sandbank/pki';

export const DAY = 86_400_000;
const BASE_62 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

function base62(length: number): string {
  return Array.from({ length }, () => BASE_62.charAt(randomInt(BASE_62.length))).join('');
}

export function newOrganisationId(): string {
  return `001${base62(15)}`;
}

export function newSoftwareId(): string {
  return base62(22);
}

/** The directory's stand-in for a regulator's number, for an organisation that has none. */
export function registrationIdOf(organisationId: string): string {
  return `Unknown${organisationId}`;
}

/** The subject of an OBWAC or OBSeal, which names the organisation but not its software. */
export function organisationSubject(name: string, organisationId: string): DistinguishedName {
  return [
    { type: OID.C, value: 'GB' },
    { type: OID.O, value: name },
    { type: OID.organizationIdentifier, value: `PSDGB-OB-${registrationIdOf(organisationId)}` },
    { type: OID.CN, value: organisationId },
  ];
}

export function legacySubject(organisationId: string, softwareId: string): DistinguishedName {
  return [
    { type: OID.C, value: 'GB' },
    { type: OID.O, value: 'OpenBanking' },
    { type: OID.OU, value: organisationId },
    { type: OID.CN, value: softwareId },
  ];
}

/** Starts a day early, for machines whose clocks run behind. */
export function validFor(lifetime: number): { validFrom: number; validTo: number } {
  return { validFrom: Date.now() - DAY, validTo: Date.now() + lifetime };
}
