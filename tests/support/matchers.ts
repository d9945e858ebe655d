expect.extend({
  /** A refusal from the Open Banking APIs with exactly one fault. Without a code, it must have no body. */
  toBeRefusal(reply, status, code, path) {
    const received = {
      status: reply.status,
      faults: reply.body?.Errors?.map(({ ErrorCode, Path }) => [ErrorCode, Path]) ?? reply.text,
      explained: Boolean(reply.reason),
    };
    const expected = { status, faults: code === undefined ? '' : [[code, path]], explained: true };
    return {
      pass: this.equals(received, expected),
      message: () => `${this.utils.diff(expected, received)}\n\nx-sandbank-reason: ${reply.reason}`,
    };
  },

  /** A refusal from the authorization server, whose x-sandbank-reason matches. */
  toBeOAuthError(reply, status, error, reason) {
    const received = { status: reply.status, error: reply.body?.error, reason: reply.reason };
    const expected = { status, error, reason: expect.stringMatching(reason) };
    return { pass: this.equals(received, expected), message: () => this.utils.diff(expected, received) };
  },
});
