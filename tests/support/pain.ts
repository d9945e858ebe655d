const transfer = (
  id,
  amount,
  account,
) => `<CdtTrfTxInf><PmtId><EndToEndId>${id}</EndToEndId></PmtId><Amt>${amount}</Amt>${account}
  <Cdtr><Nm>Thimble &amp; Twiné</Nm></Cdtr><RmtInf><Ustrd>Invoice ${id}</Ustrd></RmtInf></CdtTrfTxInf>`;
const batch = (
  date,
  content,
) => `<PmtInf><PmtInfId>B</PmtInfId><PmtMtd>TRF</PmtMtd><ReqdExctnDt><Dt>${date}</Dt></ReqdExctnDt>
  <Dbtr><Nm>Pat</Nm></Dbtr><DbtrAcct><Id><Othr><Id>99990110000001</Id></Othr></Id></DbtrAcct>${content}</PmtInf>`;
const HERE =
  '<CdtrAgt><FinInstnId><ClrSysMmbId><MmbId>999901</MmbId></ClrSysMmbId></FinInstnId></CdtrAgt><CdtrAcct><Id><Othr><Id>10000011</Id></Othr></Id></CdtrAcct>';

/** A pain.001 file of two batches, for the quiet customers. */
export const PAIN = `<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.08"><CstmrCdtTrfInitn>
<GrpHdr><MsgId>M</MsgId><NbOfTxs>2</NbOfTxs><CtrlSum>141.1</CtrlSum></GrpHdr>
${batch('2060-03-16', transfer('A', '<InstdAmt Ccy="GBP">25.10</InstdAmt>', HERE))}
${batch('2060-03-18', transfer('B', '<InstdAmt Ccy="EUR">116</InstdAmt>', '<CdtrAcct><Id><IBAN>DE89370400440532013000</IBAN></Id></CdtrAcct>'))}
</CstmrCdtTrfInitn></Document>`;
