// Money inside the bank is a whole number of minor units: pence, cents, yen.

const WIRE_DECIMALS = 5;
const decimalsByCurrency = new Map<string, number>();

let currencies: Set<string> | undefined;

export function isCurrency(code: string): boolean {
  return (currencies ??= new Set(Intl.supportedValuesOf('currency'))).has(code);
}

export function decimalsOf(currency: string): number {
  let decimals = decimalsByCurrency.get(currency);
  if (decimals === undefined) {
    const format = new Intl.NumberFormat('en-GB', { style: 'currency', currency });
    decimals = format.resolvedOptions().maximumFractionDigits ?? 2;
    decimalsByCurrency.set(currency, decimals);
  }
  return decimals;
}

/** The size of an amount as the standard writes it: no sign, and the currency's decimals. */
export function formatAmount(minorUnits: number, currency: string): string {
  const decimals = decimalsOf(currency);
  const digits = String(Math.abs(minorUnits)).padStart(decimals + 1, '0');
  return decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** A wire amount in hundred-thousandths, which is as fine as the standard writes them. */
export function toFinest(amount: string): bigint {
  const [whole = '', fraction = ''] = amount.split('.');
  return BigInt(whole + fraction.padEnd(WIRE_DECIMALS, '0'));
}

const finestPerMinor = (currency: string): bigint => 10n ** BigInt(WIRE_DECIMALS - decimalsOf(currency));

/** Whether the minor units cover a wire amount, which may have up to five decimals. */
export function covers(minorUnits: number, amount: string, currency: string): boolean {
  return BigInt(minorUnits) * finestPerMinor(currency) >= toFinest(amount);
}

export function isWholeMinorUnits(amount: string, currency: string): boolean {
  return toFinest(amount) % finestPerMinor(currency) === 0n;
}

export function toMinorUnits({ Amount, Currency }: { Amount: string; Currency: string }): number {
  return Number(toFinest(Amount) / finestPerMinor(Currency));
}
