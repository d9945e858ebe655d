import { startSandbox } from '../../dist/index.js';
import { timed } from '../load.js';
import { prismStart } from './starts.js';

export async function measureKit(rig) {
  const against = ["Prism's start", await prismStart(rig)];
  // Left to itself, the kit keeps SQLite in memory.
  const optionsFor = async (engine) => ({
    certsDir: rig.certsDir,
    database: engine === 'SQLite' ? undefined : await rig.database(engine),
  });
  const first = await startSandbox(await optionsFor('SQLite'));
  const further = await rig.sideBySide(
    await rig.perEngine((engine) => async () => {
      const options = await optionsFor(engine);
      let bank;
      const ms = await timed(async () => (bank = await startSandbox(options)));
      await bank.stop();
      return ms;
    }),
  );
  await first.stop();

  const resets = await rig.sideBySide(
    await rig.perEngine(async (engine) => {
      const { tpp } = await rig.bankWithClient(engine);
      return async () => {
        await tpp.pay();
        return timed(() => tpp.control.reset());
      };
    }),
  );
  return [
    { title: 'A further `startSandbox()`', unit: 'ms', figures: further, against, most: 0.1 },
    { title: 'Reset', unit: 'ms', figures: resets, against, most: 0.1 },
  ];
}
