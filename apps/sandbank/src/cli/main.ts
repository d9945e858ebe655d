#!/usr/bin/env node
import { Command } from 'commander';
import { addCustomerCommands } from './customer-commands';
import { addDemoCommand } from './demo-command';
import { report } from './output';
import { addSchemaCommand } from './schema-command';
import { addTppCommands } from './tpp-commands';
import { addUpCommand } from './up-command';

const oneLine = (text: string): string => `sandbank: ${text.trim().replace(/\s*\n\s*/g, ' ')}\n`;

const program = new Command('sandbank')
  .description('A UK Open Banking bank for your laptop and your CI')
  .configureOutput({
    outputError: (text, write) => write(oneLine(`${text.replace(/^error: /, '').trim()}. See --help.`)),
  });
addUpCommand(program);
addDemoCommand(program);
addTppCommands(program);
addCustomerCommands(program);
addSchemaCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  process.stderr.write(oneLine(error instanceof Error ? error.message : String(error)));
  for (const detail of (error as { details?: string[] }).details ?? []) report(`  ${detail}`);
  process.exitCode = 1;
}
