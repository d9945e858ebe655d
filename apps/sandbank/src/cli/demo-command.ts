import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ControlClient } from '@sandbank/tpp';
import type { Command } from 'commander';
import type { Step } from '../demo';
import { print } from './output';
import { givenUrl, NoBankError, reachBank, remoteCommand, type RemoteFlags } from './remote';

async function play(control: ControlClient, introduction: string, json: boolean | undefined): Promise<void> {
  const { playDemo } = await import('../demo');
  const steps: Step[] = [];
  if (!json) process.stdout.write(`${introduction}\n`);
  for await (const step of playDemo(control)) {
    steps.push(step);
    if (!json)
      process.stdout.write(`\n${steps.length}. ${step.title}\n${step.lines.map((line) => `   ${line}\n`).join('')}`);
  }
  print(json, { steps }, '\nThat is the whole journey. docs/connecting.md shows how to make it from your own code.');
}

async function playOnOwnBank(json: boolean | undefined): Promise<void> {
  const { startSandbox } = await import('../sandbox');
  const certsDir = await mkdtemp(join(tmpdir(), 'sandbank-demo-'));
  try {
    const sandbox = await startSandbox({ certsDir });
    await reachBank({ url: sandbox.origins.control })
      .then((control) => play(control, 'No bank is running, so the demo has started one of its own.', json))
      .finally(sandbox.stop);
  } finally {
    await rm(certsDir, { recursive: true, force: true });
  }
}

async function demo(flags: RemoteFlags): Promise<void> {
  const control = await reachBank(flags).catch((error: unknown) => {
    if (error instanceof NoBankError && givenUrl(flags) === undefined) return undefined;
    throw error;
  });
  await (control ? play(control, `Using the bank at ${control.url}.`, flags.json) : playOnOwnBank(flags.json));
}

export function addDemoCommand(program: Command): void {
  remoteCommand(program, 'demo', "play a TPP's whole journey against the running bank, or one that it starts").action(
    demo,
  );
}
