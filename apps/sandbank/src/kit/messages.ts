import type { SandboxFacts, SandboxOptions } from '../options';

export type Order = { id: number } & ({ start: SandboxOptions } | { stop: number });

export type Answer = { id: number } & (
  { report: string } | { facts?: SandboxFacts } | { error: { message: string; details?: string[] } }
);
