import iconv from 'iconv-lite';
import { PAIN } from '../support/pain';
import { balanceOf, FRIEND, gbp, hashOf, jsonFile, pay, paymentConsent, useQuietBank } from '../support/payments';

const bank = useQuietBank();
const xml = (file, more) => ({ type: 'file', file, FileType: 'UK.OBIE.pain.001.001.08', ...more });
const statuses = async (now) => (await now('/report-file')).Payments.map(({ Status }) => Status);

test('a pain.001 file pays each batch on its date, and comes back as it was sent', async () => {
  const { now, own, path } = await pay(
    bank,
    xml(PAIN, { mediaType: 'text/xml', NumberOfTransactions: '2', ControlSum: 141.1 }),
  );
  await bank.control.advanceClock('PT1M');
  expect([await statuses(now), await balanceOf(bank, 'friend', 'overdrawn')]).toEqual([
    ['AcceptedCreditSettlementCompleted', 'Pending'],
    2510,
  ]);
  await bank.control.advanceClock('P2D');
  expect([(await now()).Status, await balanceOf(bank)]).toEqual(['InitiationCompleted', 100_000 - 2510 - 10_000]);
  expect((await (await bank.access()).all('/transactions'))[0]).toMatchObject({
    TransactionInformation: 'Thimble & Twiné',
    TransactionReference: 'Invoice B',
  });
  expect(await own(`${path}/file`)).toMatchObject({ text: PAIN, headers: { 'content-type': 'text/xml' } });
});

test.each([
  ['a byte-order mark and CRLF', `\ufeff${PAIN.replaceAll('\n', '\r\n')}`],
  ['a declared encoding', iconv.encode(PAIN.replace('UTF-8', 'ISO-8859-1'), 'latin1')],
  ['UTF-16', iconv.encode(PAIN.replace('UTF-8', 'UTF-16'), 'utf-16')],
  ['a prefix on its names', PAIN.replace(/<(\/?)(?=[A-Z])/g, '<$1p:').replace('xmlns', 'xmlns:p')],
])('with %s it reads the same', async (_form, file) => {
  await pay(bank, xml(file, { mediaType: 'application/xml' }));
  await bank.control.advanceClock('PT1M');
  expect((await (await bank.access()).all('/transactions')).map((entry) => entry.TransactionInformation)).toEqual([
    'Thimble & Twiné',
    'Thimble & Twiné',
  ]);
});

test('a JSON file pays what the account can cover, and its report says which', async () => {
  const file = jsonFile({ CreditorAccount: FRIEND }, { InstructedAmount: gbp('995.00') }, {});
  const { now, Data } = await pay(bank, {
    type: 'file',
    version: 'v4.0',
    file,
    FileType: 'UK.OBIE.PaymentInitiation.4.0',
  });
  await bank.control.advanceClock('PT1M');
  expect([Data.Status, (await now()).Status, await statuses(now), await balanceOf(bank)]).toEqual([
    'PDNG',
    'INCO',
    ['ACCC', 'RJCT', 'ACSC'],
    98_000,
  ]);
});

test('the file comes before the customer, once, and a wrong hash can be put right', async () => {
  const steps = await paymentConsent(bank, { type: 'file' });
  expect((await steps.decide()).reason).toMatch(/upload it first/);
  expect(await steps.upload('{}')).toBeRefusal(400, 'UK.OBIE.Resource.ConsentMismatch', 'Data.Initiation.FileHash');
  expect(await steps.upload(undefined, 'application/xml')).toBeRefusal(415);
  expect([await steps.status(), (await steps.upload()).status, await steps.status()]).toEqual([
    'AwaitingUpload',
    200,
    'AwaitingAuthorisation',
  ]);
  expect(await steps.upload()).toBeRefusal(400, 'UK.OBIE.Resource.InvalidConsentStatus', 'Data.Status');
});

const json = (file, more) => ({ type: 'file', file, ...more });
test.each([
  [
    'another count',
    json(jsonFile({}), { NumberOfTransactions: '2' }),
    'Resource.ConsentMismatch',
    'Data.Initiation.NumberOfTransactions',
  ],
  ['another sum', json(jsonFile({}), { ControlSum: 10.01 }), 'Resource.ConsentMismatch', 'Data.Initiation.ControlSum'],
  [
    'two debtors',
    json(jsonFile({ DebtorAccount: FRIEND }, { DebtorAccount: { ...FRIEND, Identification: '99990110000001' } })),
    'Resource.ConsentMismatch',
    'Data.DomesticPayments[1]',
  ],
  [
    'a faulty payment',
    json(jsonFile({}, { CreditorAccount: undefined })),
    'Field.Missing',
    'Data.DomesticPayments[1].CreditorAccount',
  ],
  ['broken JSON', json('{'), 'Resource.InvalidFormat', undefined],
  ['too many payments', json(jsonFile(...Array(10_001).fill({}))), 'Resource.InvalidFormat', undefined],
  ['a wrong sum of its own', xml(PAIN.replace('141.1', '141')), 'Field.Invalid', 'GrpHdr.CtrlSum'],
  [
    'a missing element',
    xml(PAIN.replace('<EndToEndId>B</EndToEndId>', '')),
    'Field.Missing',
    'PmtInf[1].CdtTrfTxInf[0].PmtId.EndToEndId',
  ],
  ['another namespace', xml(PAIN.replace('001.08', '001.03')), 'Resource.InvalidFormat', undefined],
  [
    'an entity',
    xml(PAIN.replace('<Document', '<!DOCTYPE d [<!ENTITY e "x">]><Document').replace('>M<', '>&e;<')),
    'Resource.InvalidFormat',
    undefined,
  ],
  ['deep nesting', xml('<a>'.repeat(100_000)), 'Resource.InvalidFormat', undefined],
  ['broken XML', xml(PAIN.slice(0, -3)), 'Resource.InvalidFormat', undefined],
])('a file with %s is refused, and rejects its consent', async (_fault, terms, code, path) => {
  const steps = await paymentConsent(bank, terms);
  expect(await steps.upload(undefined, terms.FileType ? 'application/xml' : undefined)).toBeRefusal(
    400,
    `UK.OBIE.${code}`,
    path,
  );
  expect(await steps.status()).toBe('Rejected');
});

test.each([
  [{ FileType: 'UK.OBIE.CSV' }, 'FileType'],
  [{ FileHash: Buffer.from(hashOf(''), 'base64').toString('hex') }, 'FileHash'],
])('a consent with %j is refused', async (terms, field) => {
  expect((await paymentConsent(bank, { type: 'file', ...terms })).created).toBeRefusal(
    400,
    'UK.OBIE.Field.Invalid',
    `Data.Initiation.${field}`,
  );
});
