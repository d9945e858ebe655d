import type { Bank } from '../bank';
import { Counters } from './counters';
import { ApiKeys } from './keys';
import { Preauths } from './preauths';
import { Settings } from './settings';

/** What the bank keeps as an OBAPI provider. None of it means anything to the Open Banking APIs. */
export class Obapi {
  readonly keys: ApiKeys;
  readonly preauths: Preauths;
  readonly counters: Counters;
  readonly settings: Settings;

  constructor(bank: Bank) {
    this.keys = new ApiKeys(bank);
    this.preauths = new Preauths(bank);
    this.counters = new Counters(bank);
    this.settings = new Settings(bank.store);
  }
}
