import Router, { type MatchResult } from '@koa/router';

const MOST_KEPT = 500;

/** The router tries each of its routes on every request, so with this many it pays to remember the outcome. */
export class RememberingRouter extends Router {
  readonly #matches = new Map<string, MatchResult>();

  override match(path: string, method: string): MatchResult {
    const key = `${method} ${path}`;
    const match = this.#matches.get(key) ?? super.match(path, method);
    if (this.#matches.size >= MOST_KEPT) this.#matches.clear();
    if (match.route) this.#matches.set(key, match);
    return match;
  }
}
