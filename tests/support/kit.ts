import { TestTpp } from '@sandbank/tpp';

/** A new client of the suite's bank, with the test kit's shortcuts. Its replies are checked like any other's. */
export async function kitClient(bank, claims) {
  return new TestTpp(await bank.secondClient(claims), bank.control);
}

/** What the control API refused a call with. */
export const refusalOf = (call) =>
  call.then(
    () => 'It was not refused',
    ({ reply }) => `${reply.status} ${reply.body.detail}`,
  );
