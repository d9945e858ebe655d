import { V3_1 } from './v3-1';
import type { Version, Wire } from './wire';

export const WIRES: Record<Version, Wire> = { 'v3.1': V3_1 };

/** Oldest first. */
export const VERSIONS = Object.keys(WIRES) as Version[];
