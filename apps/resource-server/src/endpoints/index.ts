import type { Endpoint } from '../endpoint';
import { ACCOUNT_ENDPOINTS } from './accounts';
import { CONSENT_ENDPOINTS } from './consents';
import { EVENT_ENDPOINTS } from './events';
import { FUNDS_ENDPOINTS } from './funds';
import { PAYMENT_ENDPOINTS } from './payments';
import { VRP_ENDPOINTS } from './vrp';

export const ENDPOINTS: readonly Endpoint[] = [
  ...CONSENT_ENDPOINTS,
  ...ACCOUNT_ENDPOINTS,
  ...FUNDS_ENDPOINTS,
  ...PAYMENT_ENDPOINTS,
  ...VRP_ENDPOINTS,
  ...EVENT_ENDPOINTS,
];
