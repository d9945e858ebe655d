import { execFileSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { accountsUrl, bearing, rate, tokenRequest } from '../load.js';
import { median } from '../report.js';

const [STAGES, READS, TOKENS] = [20, 7500, 2500];

/** Resident memory, in MB. */
const rss = ({ pid }) => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])) / 1000;

async function idle(server) {
  await setTimeout(2000);
  return rss(server);
}

/** 200,000 requests. After each stage the clock jumps past the life of that stage's tokens. */
async function underLoad(rig, engine) {
  const bank = await rig.bankWithClient(engine);
  const { tpp } = bank;
  const atRest = await idle(bank);
  const access = await tpp.access();
  const samples = [];
  for (let stage = 0; stage < STAGES; stage += 1) {
    await rate(tpp.protocol.discovery.token_endpoint, tpp, {
      amount: TOKENS,
      ...tokenRequest({ client_id: tpp.clientId }),
    });
    await rate(accountsUrl(tpp), tpp, { amount: READS, ...bearing(access.accessToken) });
    samples.push(rss(bank));
    await tpp.control.advanceClock('PT2H');
    await access.refresh();
  }
  const count = async (table) => Number((await rig.query(bank.database, `select count(*) as n from ${table}`))[0].n);
  const quarter = (index) => median(samples.slice((index * STAGES) / 4, ((index + 1) * STAGES) / 4));
  const rows = { tokens: await count('oauth_artifacts'), journal: await count('journal') };
  await bank.stop();
  return { tpp, atRest, loaded: Math.max(...samples), early: quarter(1), late: quarter(3), ...rows };
}

export async function measureMemory(rig) {
  const found = await rig.perEngine((engine) => underLoad(rig, engine));
  const prism = await rig.prism();
  const [prismIdle, samples] = [await idle(prism), []];
  for (let stage = 0; stage < 5; stage += 1) {
    await rate(`${prism.origin}/accounts`, found.SQLite.tpp, { amount: 2000, ...bearing('any') });
    samples.push(rss(prism));
  }
  const of = (name) => rig.perEngine((engine) => found[engine][name]);
  return [
    { title: 'Memory, idle', unit: 'MB', figures: await of('atRest'), against: ['Prism', prismIdle], most: 1 },
    {
      title: 'Memory, highest under load',
      unit: 'MB',
      figures: await of('loaded'),
      against: ['Prism', Math.max(...samples)],
      most: 1,
    },
    {
      title: 'Memory, requests 150,000 to 200,000',
      unit: 'MB',
      figures: await of('late'),
      against: ['50,000 to 100,000', await of('early')],
      most: 1.1,
    },
    { title: 'Left of 50,000 expired tokens', unit: 'rows', figures: await of('tokens') },
    { title: 'Left in the journal', unit: 'rows', figures: await of('journal') },
  ];
}
