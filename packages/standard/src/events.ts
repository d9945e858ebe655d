/** Each kind of event, and the name that the standard's list of enumerations gives it. */
const ENUMERATED = {
  'resource-update': 'UK.OBIE.Resource-Update',
  'consent-authorization-revoked': 'UK.OBIE.Consent-Authorization-Revoked',
  'account-access-consent-linked-account-update': 'UK.OBIE.Account-Access-Consent-Linked-Account-Update',
};
export type EventType = keyof typeof ENUMERATED;
export const EVENT_TYPES = Object.keys(ENUMERATED) as EventType[];

export const eventUrn = (type: EventType): string => `urn:uk:org:openbanking:events:${type}`;

/** The standard leaves open whether a subscription names a type by its URN or its enumeration, so both are read. */
export function eventTypeOf(name: string): EventType | undefined {
  // The enumeration is published with "Acount".
  return EVENT_TYPES.find(
    (type) => name === eventUrn(type) || name.replace('.Acount', '.Account') === ENUMERATED[type],
  );
}
