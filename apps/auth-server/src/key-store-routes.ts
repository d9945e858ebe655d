import type Router from '@koa/router';
import type { Directory } from '@sandbank/directory';
import { Refusal } from '@sandbank/standard';

/** The directory's public key stores, at the addresses that its software statements give. */
export function addKeyStoreRoutes(router: Router, directory: Directory): void {
  router.get('/directory/jwks', (ctx) => {
    ctx.body = { keys: directory.statementKeys };
  });

  for (const active of [true, false]) {
    router.get(`/directory/:organisationId/${active ? '' : 'revoked/'}:owner.jwks`, async (ctx) => {
      const { organisationId = '', owner = '' } = ctx.params;
      const keys = await directory.hostedKeys(organisationId, owner, active);
      if (keys === undefined) throw new Refusal(404, `The directory has no ${owner} in organisation ${organisationId}`);
      ctx.body = { keys };
    });
  }
}
