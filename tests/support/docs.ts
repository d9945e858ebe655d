import { readFileSync } from 'node:fs';

/** The fenced samples of one language in a page of the manual. */
export function samplesIn(page, language) {
  const fences = readFileSync(`docs/${page}`, 'utf8').matchAll(/^```(\w*)\n(.*?)^```$/gms);
  const samples = [...fences].filter(([, own]) => own === language).map(([, , text]) => text);
  if (samples.length === 0) throw new Error(`docs/${page} has no ${language} sample`);
  return samples;
}
