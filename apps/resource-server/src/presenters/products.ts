import { idFor, type Account } from '@sandbank/bank';
import { formatAmount } from '@sandbank/standard';
import { listOf } from './parts';

const MONTHLY = { CalculationFrequency: 'Monthly', ApplicationFrequency: 'Monthly' };

function fees({ product: { monthlyFee, foreignFeeRate }, currency }: Account): object[] {
  const monthly = monthlyFee && {
    FeeCategory: 'Servicing',
    FeeType: 'ServiceCAccountFeeMonthly',
    FeeAmount: formatAmount(monthlyFee, currency),
    ...MONTHLY,
  };
  const foreign = foreignFeeRate && {
    FeeCategory: 'Other',
    FeeType: 'Other',
    FeeRate: String(foreignFeeRate),
    ApplicationFrequency: 'PerItem',
    Notes: ['On card purchases in another currency'],
  };
  return [monthly, foreign].filter((fee) => typeof fee === 'object');
}

/** The yearly percentage that a rate comes to when it is applied monthly. */
const compounded = (rate: number): string => (((1 + rate / 1200) ** 12 - 1) * 100).toFixed(2);

function currentAccountTerms(account: Account): object {
  const { creditRate, debitRate } = account.product;
  const FeeChargeDetail = fees(account);
  const creditBand = creditRate && {
    TierValueMinimum: '0',
    FixedVariableInterestRateType: 'Variable',
    BankInterestRateType: 'Gross',
    BankInterestRate: String(creditRate),
    AER: compounded(creditRate),
    ...MONTHLY,
  };
  const debitBand = debitRate && { TierValueMin: '0', EAR: compounded(debitRate) };
  const charges = account.category === 'business' ? [{ FeeChargeDetail }] : { FeeChargeDetail };
  return {
    CreditInterest: creditBand
      ? { TierBandSet: [{ TierBandMethod: 'Whole', Destination: 'SelfCredit', TierBand: [creditBand] }] }
      : undefined,
    Overdraft: debitBand
      ? { OverdraftTierBandSet: [{ TierBandMethod: 'Whole', OverdraftTierBand: [debitBand] }] }
      : undefined,
    OtherFeesCharges: FeeChargeDetail.length > 0 ? charges : undefined,
  };
}

/** The standard has a form of its own for current accounts only. */
function kindOf(account: Account): object {
  const { type, category, product } = account;
  if (type === 'current') {
    return category === 'business'
      ? { ProductType: 'BusinessCurrentAccount', BCA: currentAccountTerms(account) }
      : { ProductType: 'PersonalCurrentAccount', PCA: currentAccountTerms(account) };
  }
  const Name = type === 'savings' ? 'Savings account' : 'Credit card';
  const terms = [
    product.creditRate && `pays ${compounded(product.creditRate)}% AER`,
    product.debitRate && `charges ${compounded(product.debitRate)}% a year`,
    product.foreignFeeRate && `charges ${product.foreignFeeRate}% on purchases in another currency`,
  ].filter(Boolean);
  return {
    ProductType: type === 'credit-card' && category === 'business' ? 'CommercialCreditCard' : 'Other',
    OtherProductType: { Name, Description: terms.length > 0 ? `${Name} that ${terms.join(' and ')}` : Name },
  };
}

export const presentProducts = listOf<Account>('Product', (account) => ({
  AccountId: account.id,
  ProductId: idFor('product', account.product.name),
  ProductName: account.product.name,
  ...kindOf(account),
}));
