import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { userInfo } from 'node:os';
import { basename, delimiter, join, relative } from 'node:path';
import dockerignore from '@balena/dockerignore';
import { DockerfileParser } from 'dockerfile-ast';
import { scratchFolder } from '../support/needs';
import { NODES, sh } from './shell';

// Carries out a Dockerfile's instructions without Docker. A stage is a scratch folder that stands for its root.

const OWN_FOLDERS = /(?<![\w/.])\/(?=(?:app|data|certs|usr\/local\/bin)\b)/g;

function newStage(image) {
  const root = scratchFolder();
  const major = image.match(/^node:(\d+)/)[1];
  const node = NODES.find(({ version }) => version.startsWith(`v${major}.`)) ?? NODES[0];
  const bin = join(root, 'usr/local/bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(node.path, join(bin, 'node'));
  const inside = (text) => text.replace(OWN_FOLDERS, `${root}/`);
  return { root, inside, cwd: root, env: { PATH: bin + delimiter + process.env.PATH } };
}

function copy(source, target, isLetIn) {
  const filter = (path) => path === source || statSync(path).isDirectory() || isLetIn(path);
  cpSync(source, statSync(source).isFile() && target.endsWith('/') ? target + basename(source) : target, {
    recursive: true,
    verbatimSymlinks: true,
    filter: isLetIn && filter,
  });
}

/** Gives the last stage: its folder, environment, entrypoint, command, health check, user and ports. */
export async function replay(context) {
  const ignored = dockerignore({ ignorecase: false }).add(readFileSync(join(context, '.dockerignore'), 'utf8'));
  const named = {};
  let stage;
  for (const instruction of DockerfileParser.parse(
    readFileSync(join(context, 'Dockerfile'), 'utf8'),
  ).getInstructions()) {
    const words = instruction.getArguments().map((argument) => argument.getValue());
    const text = instruction.getArgumentsContent();
    const steps = {
      FROM: () => (named[instruction.getBuildStage()] = stage = newStage(words[0])),
      WORKDIR: () => mkdirSync((stage.cwd = stage.inside(text)), { recursive: true }),
      COPY() {
        const from = named[instruction.getFromFlag()?.getValue()];
        const target = words.at(-1) === '.' ? stage.cwd : stage.inside(words.at(-1));
        for (const source of words.slice(0, -1)) {
          if (from) copy(from.inside(source), target);
          else copy(join(context, source), target, (path) => !ignored.ignores(relative(context, path)));
        }
      },
      // The image's user `node` is whoever runs the test.
      RUN: () => sh(stage.inside(text).replace('-o node -g node', `-o ${userInfo().uid} -g ${userInfo().gid}`), stage),
      ENV: () => Object.assign(stage.env, Object.fromEntries(words.map((pair) => stage.inside(pair).split('=')))),
      USER: () => (stage.user = text),
      EXPOSE: () => (stage.ports = text),
      HEALTHCHECK: () => (stage.health = JSON.parse(text.slice(text.indexOf('[')))),
      ENTRYPOINT: () => (stage.entrypoint = JSON.parse(text)),
      CMD: () => (stage.command = JSON.parse(text)),
    };
    await steps[instruction.getKeyword()]();
  }
  return { ...stage, files: readdirSync(named.build.cwd, { recursive: true }) };
}
