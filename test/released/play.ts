/** Sends each request in turn, and tells what came back. Mocks that would reach out or hang are stopped at their match. */
export async function play(mocks, requests) {
  const answers = []
  for (const { url, isStopped, ...init } of requests) {
    const signal = isStopped ? AbortSignal.abort() : undefined
    const response = await mocks.handle(new Request(url, { ...init, signal })).catch(({ name }) => name)
    const mapping = mocks.requests().at(-1).mapping ?? null
    if (isStopped) answers.push({ mapping })
    else if (typeof response !== 'object') answers.push({ mapping, outcome: response ?? 'unmatched' })
    else answers.push({ mapping, status: response.status, headers: [...response.headers], body: await response.text() })
  }
  return answers
}
