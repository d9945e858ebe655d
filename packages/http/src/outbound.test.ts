import { isForbiddenAddress, outboundProblem } from './outbound';

test.each([
  ['169.254.0.1', true],
  ['::ffff:169.254.0.1', true],
  ['fe80::1', true],
  ['127.0.0.1', false],
  ['10.1.2.3', false],
  ['169.255.0.1', false],
])('the address %s is forbidden: %s', (address, forbidden) => {
  expect(isForbiddenAddress(address)).toBe(forbidden);
});

test.each([
  ['https://keys.example/jwks', undefined],
  ['http://keys.example/jwks', 'it must use https'],
  ['https://0xa9fe0001/', 'it is a link-local address'],
  ['https://[fe80::1]/', 'it is a link-local address'],
  ['keys', 'it is not a URL'],
])('the URL %s has the problem: %s', (url, problem) => {
  expect(outboundProblem(url)).toBe(problem);
});

test.each([
  ['https://tpp.example/a', true],
  ['https://TPP.example:8443/a', true],
  ['https://a.b.hooks.example/', true],
  ['https://evilhooks.example/', false],
  ['https://tpp.example.evil.example/', false],
  ['https://tpp.example@evil.example/', false],
  ['http://localhost:3000/', true],
  ['http://localhost:3001/', false],
  ['http://tpp.example/', false],
])('under an allow-list, %s is allowed: %s', (url, allowed) => {
  const rules = { allowed: ['tpp.example', '*.hooks.example', 'localhost:3000'], plainLoopback: true };
  expect(outboundProblem(url, rules) === undefined).toBe(allowed);
});
