import { Type } from '@sinclair/typebox';
import { CLOSED, codeOf, isLoopbackHost, messageOf, OneOf, quote, Refusal, Text } from '@sandbank/standard';
import { authoriseAsCustomer } from '@sandbank/tpp';
import { route, type ControlDependencies, type Route } from '../route';

/** The same request under the bank's own name, so that the control API can never be aimed at another server. */
function ownAuthorizeUrl(text: string, { bank, origins, names }: ControlDependencies): string {
  const own = new URL(bank.profile.paths.authorize, origins.issuer);
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isOwnHost =
    url !== undefined && (isLoopbackHost(url.hostname) || names.includes(url.hostname.replace(/^\[|\]$/g, '')));
  if (!isOwnHost || url.protocol !== own.protocol || url.port !== own.port || url.pathname !== own.pathname) {
    throw new Refusal(400, `url is ${quote(text)}, but must be this bank's authorize URL, starting ${own.href}?`);
  }
  return own.href + url.search;
}

export const AUTHORISATION_ROUTES: Route[] = [
  route({
    route: 'POST /authorisations',
    body: Type.Object(
      {
        url: Type.String(),
        customer: Text(256),
        decision: Type.Optional(OneOf(['approve', 'reject'])),
        accountIds: Type.Optional(Type.Array(Text(40), { minItems: 1 })),
      },
      CLOSED,
    ),
    handle: async (call) => {
      const { bank, browser, origins, body } = call;
      const url = ownAuthorizeUrl(body.url, call);
      const customer = await bank.customers.find(body.customer);
      if (customer === undefined) {
        const known = (await bank.customers.list()).slice(0, 20).map(({ username }) => username);
        throw new Refusal(400, `There is no customer ${quote(body.customer)}. The bank has: ${known.join(', ')}`);
      }
      const { decision = 'approve', accountIds } = body;
      return authoriseAsCustomer({ ...customer, connection: browser, url, decision, accountIds }).catch(
        (error: unknown) => {
          if (codeOf(error) === undefined) throw error;
          throw new Refusal(
            502,
            `The authorization server at ${origins.issuer} cannot be reached: ${messageOf(error)}`,
          );
        },
      );
    },
  }),
];
