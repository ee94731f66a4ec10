/** The tests in Playwright's JSON report, each with its first result. */
export function specsOf(suite) {
  const own = (suite.specs ?? []).map(({ title, tests }) => ({ title, ...tests[0].results[0] }))
  return [...own, ...(suite.suites ?? []).flatMap(specsOf)]
}
