import { existsSync, readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { decodeText, describeViolation, messageOf, SetupError, violationsOf, type Violation } from '@sandbank/standard';
import { parseYaml, type SourceDocument } from '@sandbank/standard/files';
import { packagePath } from '../package-folder';

import { Profile } from './schema';

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Maps merge key by key; anything else replaces what it overrides. */
function merge(base: unknown, override: unknown): unknown {
  if (!isRecord(base) || !isRecord(override)) return override;
  return {
    ...base,
    ...Object.fromEntries(Object.entries(override).map(([key, value]) => [key, merge(base[key], value)])),
  };
}

async function read(file: string): Promise<SourceDocument> {
  try {
    return parseYaml(decodeText(await readFile(file)));
  } catch (error) {
    throw new SetupError(`The profile ${file} cannot be read: ${messageOf(error)}`);
  }
}

function sharedPaths({ paths }: Profile): Violation[] {
  const entries = Object.entries(paths);
  return entries
    .filter(([name, path]) => entries.some(([other, otherPath]) => other !== name && otherPath === path))
    .map(([name, path]) => ({
      kind: 'invalid',
      path: ['paths', name],
      problem: `shares ${path} with another endpoint`,
    }));
}

/** Loads a built-in profile by name, or a YAML file of the settings that differ from `standard`. */
export async function loadProfile(nameOrFile: string): Promise<Profile> {
  const folder = packagePath('config/profiles');
  const builtIn = readdirSync(folder).map((file) => parse(file).name);
  const file = builtIn.includes(nameOrFile) ? join(folder, `${nameOrFile}.yaml`) : nameOrFile;
  if (!existsSync(file)) {
    throw new SetupError(
      `There is no profile "${nameOrFile}". Give --profile a YAML file, or one of: ${builtIn.join(', ')}.`,
    );
  }
  const document = await read(file);
  const standard = nameOrFile === 'standard' ? document : await read(join(folder, 'standard.yaml'));
  const profile = merge(merge(standard.value, { name: parse(file).name.slice(0, 40) }), document.value ?? {});

  let violations = violationsOf(Profile, profile);
  if (violations.length === 0) violations = sharedPaths(profile as Profile);
  if (violations.length === 0) return profile as Profile;
  const faults = violations.map(
    (fault) => `line ${document.lineOf(fault.path)}: ${describeViolation(fault, 'The file')}`,
  );
  throw new SetupError(`The profile ${file} is faulty: ${faults.join('; ')}`);
}
