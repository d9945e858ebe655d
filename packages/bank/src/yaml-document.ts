import type { FieldPath } from '@sandbank/standard';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';

export interface YamlDocument {
  value: unknown;
  /** The line of a field or, where the field is absent, of its nearest parent. */
  lineOf(path: FieldPath): number;
}

export function parseYaml(text: string): YamlDocument {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  if (document.errors.length > 0) {
    throw new Error(document.errors.map(({ pos, message }) => `line ${lineAt(pos[0])}: ${message}`).join('; '));
  }

  return {
    value: document.toJS(),
    lineOf(path) {
      let node: unknown = document.contents;
      let offset = 0;
      for (const key of path) {
        const pair = isMap(node)
          ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
          : undefined;
        node = isSeq(node) ? node.items[Number(key)] : pair?.value;
        const marker = pair?.key ?? node;
        if (isNode(marker)) offset = marker.range?.[0] ?? offset;
      }
      return lineAt(offset);
    },
  };
}
