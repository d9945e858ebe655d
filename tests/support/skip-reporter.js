/** Names the suites that were skipped, and fails the run for them when SANDBANK_TEST_NO_SKIPS is set. */
export default class SkipReporter {
  #error;

  onRunComplete(_contexts, { testResults, numPassedTests, numFailedTests, numRuntimeErrorTestSuites }) {
    const skipped = testResults
      .flatMap((file) => file.testResults)
      .filter(({ status }) => !['passed', 'failed'].includes(status));
    for (const suite of new Set(skipped.map(({ ancestorTitles: [outermost], title }) => outermost ?? title))) {
      if (suite.includes('(needs ') || process.env.SANDBANK_TEST_NO_SKIPS) console.log(`Skipped: ${suite}`);
    }
    if (skipped.length > 0 && process.env.SANDBANK_TEST_NO_SKIPS) this.#error = new Error('Some tests were skipped');
    console.log(
      `${numPassedTests} passed, ${numFailedTests + numRuntimeErrorTestSuites} failed, ${skipped.length} skipped`,
    );
  }

  getLastError() {
    return this.#error;
  }
}
