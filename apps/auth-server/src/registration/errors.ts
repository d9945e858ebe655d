import { OAuthRefusal } from '../oauth-refusal';

/** RFC 7591, 3.2.2. */
export class RegistrationError extends OAuthRefusal {
  constructor(
    error:
      | 'invalid_redirect_uri'
      | 'invalid_client_metadata'
      | 'invalid_software_statement'
      | 'unapproved_software_statement',
    reason: string,
  ) {
    super(400, error, reason);
  }
}

export function invalidMetadata(reason: string): RegistrationError {
  return new RegistrationError('invalid_client_metadata', reason);
}
