import type { RouterContext } from '@koa/router';
import type { Static, TSchema } from '@sinclair/typebox';
import type { Bank } from '@sandbank/bank';
import type { Directory } from '@sandbank/directory';
import { parseJsonObject, readText, type Logger, type Origins } from '@sandbank/http';
import { conform, Refusal } from '@sandbank/standard';
import type { Connection } from '@sandbank/tpp';

export interface ControlDependencies {
  bank: Bank;
  directory: Directory;
  origins: Origins;
  logger: Logger;
  /** The host names that the bank answers to, besides the loopback ones. */
  names: readonly string[];
  token?: string;
  /** Reaches the customer's pages. */
  browser: Connection;
  /** Runs the jobs and tries the pushes that are due. */
  doDueWork: () => Promise<void>;
}

export interface Route {
  method: string;
  path: string;
  serve: (ctx: RouterContext, dependencies: ControlDependencies) => Promise<void>;
}

interface Row<Schema extends TSchema> {
  route: `${'GET' | 'POST'} /${string}`;
  body?: Schema;
  status?: number;
  handle: (
    call: ControlDependencies & { body: Static<Schema>; params: Partial<Record<string, string>> },
  ) => Promise<object>;
}

/** A JSON operation under /control/v1. An empty body counts as `{}`. */
export function route<Schema extends TSchema>({ route: line, body: schema, status = 200, handle }: Row<Schema>): Route {
  const [method = '', path = ''] = line.split(' ');
  return {
    method,
    path,
    async serve(ctx, dependencies) {
      const body =
        schema &&
        conform(schema, parseJsonObject((await readText(ctx)) || '{}'), (problems) => new Refusal(400, problems));
      ctx.body = await handle({ ...dependencies, body, params: ctx.params });
      ctx.status = status;
    },
  };
}
