import { messageOf, Refusal } from '@sandbank/standard';
import { SaxesParser } from 'saxes';
import { malformedFile } from './content';

const MOST_DEPTH = 32;
const MOST_ELEMENTS = 500_000;

export interface XmlElement {
  name: string;
  namespace: string;
  line: number;
  attributes: Partial<Record<string, { value: string }>>;
  text: string;
  children: XmlElement[];
}

/** The root element. A DOCTYPE is refused, so no entity can be declared and nothing outside the file is ever read. */
export function parseXml(text: string): XmlElement | undefined {
  const parser = new SaxesParser({ xmlns: true });
  const top: XmlElement[] = [];
  const open: XmlElement[] = [];
  let count = 0;
  const addText = (part: string): void => {
    const element = open.at(-1);
    if (element) element.text += part;
  };
  parser.on('doctype', () => {
    throw malformedFile('has a DOCTYPE, which this bank does not read');
  });
  parser.on('opentag', ({ local: name, uri: namespace, attributes }) => {
    const element: XmlElement = { name, namespace, line: parser.line, attributes, text: '', children: [] };
    (open.at(-1)?.children ?? top).push(element);
    if (open.push(element) > MOST_DEPTH) throw malformedFile(`is nested more than ${MOST_DEPTH} levels deep`);
    if ((count += 1) > MOST_ELEMENTS) throw malformedFile(`has more than ${MOST_ELEMENTS} elements`);
  });
  parser.on('closetag', () => void open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  try {
    parser.write(text).close();
  } catch (error) {
    throw error instanceof Refusal
      ? error
      : malformedFile(`is not well-formed XML, at line and column ${messageOf(error)}`);
  }
  return top[0];
}

/** The elements at a path such as PmtId/EndToEndId. */
export function elementsAt(from: XmlElement, path: string): XmlElement[] {
  return path
    .split('/')
    .reduce((found, name) => found.flatMap(({ children }) => children.filter((child) => child.name === name)), [from]);
}

export function textAt(from: XmlElement, path: string): string | undefined {
  return elementsAt(from, path)[0]?.text.trim() || undefined;
}
