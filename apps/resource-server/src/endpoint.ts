import type { ParsedUrlQuery } from 'node:querystring';
import type { Bank, Caller, ConsentKind, ConsentOf, GrantType, RuleContext } from '@sandbank/bank';
import type { Directory } from '@sandbank/directory';
import type { Logger, Origins } from '@sandbank/http';
import type { Fault, Permission, Requests, Sound, Wire } from '@sandbank/standard';

export interface ResourceDependencies {
  bank: Bank;
  directory: Directory;
  origins: Origins;
  logger: Logger;
}

/** A request that has passed every guard of its row. */
export interface Call<Kind extends ConsentKind, Grant extends GrantType, Body> {
  bank: Bank;
  caller: Caller;
  /** The consent behind a customer's token. */
  consent: Grant extends 'authorization_code' ? ConsentOf<Kind> : undefined;
  params: Partial<Record<string, string>>;
  query: ParsedUrlQuery;
  body: Body;
}

/** What a presenter knows of the request. */
export interface View {
  wire: Wire;
  /** The request's own URL, on the bank's configured name. */
  url: URL;
  /** Where this version's APIs begin. */
  base: string;
  allows(permission: Permission): boolean;
}

export class Download {
  constructor(
    readonly name: string,
    readonly bytes: Buffer,
  ) {}
}

/** One operation of the standard. The pipeline enforces everything here but `handle` and `present`. */
export interface Endpoint<
  Kind extends ConsentKind = ConsentKind,
  Grant extends GrantType = GrantType,
  Name extends keyof Requests = keyof Requests,
  Result = unknown,
> {
  route: `${'GET' | 'POST' | 'DELETE'} /${string}`;
  grant: Grant;
  /** The kind of consent that the operation belongs to, which sets the scope it needs. */
  api: Kind;
  permission?: Permission;
  body?: { schema: Name; rules(body: Sound<Requests[Name]>, context: RuleContext): Iterable<Fault> };
  handle(call: Call<Kind, Grant, Requests[Name]>): Promise<Result>;
  /** The media type of a file. Its presenter returns a `Download`. */
  produces?: string;
  /** Without a presenter the answer is 204. */
  present?(result: Result, view: View): object;
}

/** Checks a row's parts against each other, then forgets their types so that rows can share a table. */
export function endpoint<
  Kind extends ConsentKind,
  Grant extends GrantType,
  Result,
  Name extends keyof Requests = never,
>(row: Endpoint<Kind, Grant, Name, Result>): Endpoint {
  return row;
}
