import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import PDFDocument from 'pdfkit';
import type { Account, Customer } from '../customers/customer';

export interface Column {
  title: string;
  /** In points. The columns of a table add up to 495. */
  width: number;
  align?: 'right';
}

/** A document on the bank's paper: who it is for, some figures, and one table. */
export interface Letter {
  bankName: string;
  title: string;
  subtitle: string;
  madeAt: number;
  addressee: string[];
  facts: [label: string, value: string][];
  columns: Column[];
  rows: string[][];
  footnote?: string;
}

export const MOST_ROWS = 5000;

const SHORT_DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });
export const shortDate = (at: number): string => SHORT_DATE.format(at);

export function addresseeOf({ holderName }: Account, { address }: Customer): string[] {
  return [holderName, ...(address?.lines ?? []), address?.town ?? '', address?.postcode ?? ''].filter(Boolean);
}

const [LEFT, WIDTH, BOTTOM, ROW] = [50, 495, 780, 16];
const [INK, SOFT, DEEP, SAND] = ['#14262b', '#4d6066', '#0a3840', '#f7f3ea'];

// PDF's own fonts cover Western Europe only.
const fontFile = (name: string): string => createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`);

type Pdf = InstanceType<typeof PDFDocument>;

/** One line that is cut short rather than wrapped. */
function line(pdf: Pdf, text: string, x: number, y: number, width: number, align?: 'right'): void {
  pdf.text(text.replace(/\p{Cc}+/gu, ' '), x, y, { width, height: ROW, align, ellipsis: true });
}

function drawRow(pdf: Pdf, columns: Column[], cells: string[], y: number): void {
  let x = LEFT;
  for (const [index, { width, align }] of columns.entries()) {
    if (cells[index]) line(pdf, cells[index], x + 3, y + 3, width - 6, align);
    x += width;
  }
}

/** Returns where the table can start. */
function drawHeading(pdf: Pdf, { bankName, title, subtitle, addressee, facts }: Letter): number {
  pdf.rect(0, 0, pdf.page.width, 80).fill(DEEP);
  pdf.font('bold').fontSize(20).fillColor('white').text(bankName, LEFT, 28, { width: 290, height: 26, ellipsis: true });
  line(pdf.fontSize(12), title, LEFT, 26, WIDTH, 'right');
  line(pdf.font('plain').fontSize(9), subtitle, LEFT, 44, WIDTH, 'right');
  pdf.fillColor(INK);
  addressee.forEach((text, index) => line(pdf, text, LEFT, 108 + index * 14, 235));
  pdf.roundedRect(300, 100, 245, facts.length * ROW + 14, 6).fill(SAND);
  for (const [index, [label, value]] of facts.entries()) {
    line(pdf.fillColor(SOFT), label, 310, 109 + index * ROW, 100);
    line(pdf.fillColor(INK), value, 390, 109 + index * ROW, 145, 'right');
  }
  return 134 + Math.max(facts.length, addressee.length) * ROW;
}

export async function renderLetter(letter: Letter): Promise<Buffer> {
  const { bankName, title, madeAt, columns, rows, footnote } = letter;
  const info = { Title: title, Author: bankName, CreationDate: new Date(madeAt) };
  const pdf = new PDFDocument({ size: 'A4', margin: 0, info, lang: 'en-GB', font: fontFile('DejaVuSans') });
  const bytes = buffer(pdf);
  pdf.registerFont('plain', fontFile('DejaVuSans')).registerFont('bold', fontFile('DejaVuSans-Bold'));
  let [y, pages] = [drawHeading(pdf, letter), 0];
  const beginTable = (): void => {
    pages += 1;
    line(
      pdf.fontSize(7).fillColor(SOFT),
      'This is a sandbox. Its customers and their money are invented.',
      LEFT,
      808,
      WIDTH,
    );
    line(pdf, `Page ${pages}`, LEFT, 808, WIDTH, 'right');
    drawRow(
      pdf.font('bold').fontSize(8).fillColor(DEEP),
      columns,
      columns.map((column) => column.title),
      y,
    );
    pdf.font('plain');
    y += ROW;
  };
  beginTable();
  for (const [index, cells] of rows.entries()) {
    if (y + ROW > BOTTOM) {
      await setImmediate();
      pdf.addPage();
      y = 50;
      beginTable();
    }
    if (index % 2 === 0) pdf.rect(LEFT, y, WIDTH, ROW).fill(SAND);
    drawRow(pdf.fillColor(INK), columns, cells, y);
    y += ROW;
  }
  if (footnote !== undefined) line(pdf.fillColor(SOFT), footnote, LEFT, y + 8, WIDTH);
  pdf.end();
  return bytes;
}
