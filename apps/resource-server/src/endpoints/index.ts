import type { Endpoint } from '../endpoint';
import { ACCOUNT_ENDPOINTS } from './accounts';
import { CONSENT_ENDPOINTS } from './consents';
import { FUNDS_ENDPOINTS } from './funds';

export const ENDPOINTS: readonly Endpoint[] = [...CONSENT_ENDPOINTS, ...ACCOUNT_ENDPOINTS, ...FUNDS_ENDPOINTS];
