// Measures mockweave and its peers in turn, each time in a fresh process, and prints a table of ratios.
//   npm run bench [-- text...]   runs only the rows whose name holds one of the texts
//   npm run bench -- --against <commit>   compares each row with that commit in place of a peer
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { buildBaseline } from './baseline.mjs'
import { chart } from './chart.mjs'
import { startWireMock } from './servers.mjs'
import { suite } from './suite.mjs'
import {
  CACHE,
  GITHUB,
  graphqlFile,
  install,
  NODE,
  pipelineFile,
  restFile,
  schemaFile,
  soapFile,
  staticPostFile,
  templatedFile,
  WORK,
} from './workspace.mjs'

install()
const { values: flags, positionals } = parseArgs({ options: { against: { type: 'string' } }, allowPositionals: true })
const isWanted = (name) => positionals.length === 0 || positionals.some((text) => name.includes(text))

const measure =
  (task, launcher = []) =>
  () => {
    const args = [...launcher, '--expose-gc', path.join(import.meta.dirname, 'measure.mjs'), JSON.stringify(task)]
    return Number(execFileSync(NODE, args, { encoding: 'utf8', stdio: 'pipe' }))
  }
const CLI = path.join(import.meta.dirname, 'node_modules/mockweave/dist/node/cli.cjs')
const uncached = (take) => () => (fs.rmSync(CACHE, { recursive: true, force: true }), take())
const rest = (kind, contender, count, more) =>
  measure({ measure: kind, contender, count, file: restFile(count), warmUp: restFile(10), ...more })
const post = (file, target, body, expected) => measure({ measure: 'fetch', file, path: target, body, expected })
const graphql = (count) =>
  post(graphqlFile(count), '/graphql', JSON.stringify({ query: `query Op${count - 1} { n }` }), count - 1)
const batchOfOne = (count) =>
  post(graphqlFile(count), '/graphql', JSON.stringify([{ query: `query Op${count - 1} { n }` }]), count - 1)
const soap = (count) => post(soapFile(count), '/soap', `<Envelope><Body><Op${count - 1}/></Body></Envelope>`, count - 1)
const order = (file) => post(file, '/orders', '{"order":{"n":7}}', 7)
const heapAfter = (requests) => rest('heapAfterRequests', 'mockweave', 100, { requests })

const row = (name, ours, against, theirs, target, { unit = 'ms', rounds = 7 } = {}) => ({
  name,
  ours,
  against,
  theirs,
  target,
  unit,
  rounds,
})

const PEERS = {
  'a hand stub': 'stub',
  'fetch-mock': 'fetchMock',
  MockAgent: 'mockAgent',
  'nock 15': 'nock',
  'MSW 2': 'msw2',
  'MSW 3': 'msw3',
}

/** Plain and templated mappings against the stub, and the plain ones against each further peer. */
function race(name, take, [plainTarget, templatedTarget], peers, settings) {
  const [plain, templated] = [restFile(100), templatedFile(100)]
  const against = (peer, file, target, suffix = '') =>
    row(name + suffix, take('mockweave', file), peer, take(PEERS[peer], plain), target, settings)
  return [
    against('a hand stub', plain, plainTarget),
    against('a hand stub', templated, templatedTarget, ', templated'),
    ...peers.map((peer) => against(peer, plain)),
  ]
}
const inProcess = (kind) => (contender, file) => rest(kind, contender, 100, { file })
const inSuite = (runner) => (contender, file) => suite(runner, contender, { count: 100, file })
const LIBRARIES = Object.keys(PEERS).slice(1)

let rows = [
  ...race('Vitest, 20 files', inSuite('Vitest'), [1.05, 1.05], ['fetch-mock', 'MockAgent', 'nock 15', 'MSW 2']),
  // MockAgent does not reach the fetch of Jest's sandbox, and nock and MSW do not load there without more set-up.
  ...race('Jest, 20 files', inSuite('Jest'), [1.2, 1.2], ['fetch-mock'], { rounds: 15 }),
  ...race('import to first response', inProcess('start'), [1.2, 1.3], LIBRARIES, { rounds: 21 }),
  row(
    'import to first response, very first run',
    uncached(rest('start', 'mockweave', 100)),
    'MSW 2',
    rest('start', 'msw2', 100),
    1,
    { rounds: 15 },
  ),
  ...race('one fetch', inProcess('fetch'), [2, 3], LIBRARIES, { rounds: 5 }),
  row(
    'one fetch, 10,000 mappings',
    rest('fetch', 'mockweave', 10_000),
    '10 of them',
    rest('fetch', 'mockweave', 10),
    1.1,
    { rounds: 5 },
  ),
  row("one fetch, 200 of MSW's handlers", rest('fetch', 'dropIn', 200), 'MSW 2', rest('fetch', 'msw2', 200), 0.15, {
    rounds: 5,
  }),
  row(
    "import to first response, 200 of MSW's handlers",
    rest('start', 'dropIn', 200),
    'MSW 2',
    rest('start', 'msw2', 200),
    0.9,
    { rounds: 21 },
  ),
  row(
    "import to first response, 200 of MSW's handlers, made with mockweave's http",
    rest('start', 'dropInAlone', 200),
    'MSW 2',
    rest('start', 'msw2', 200),
    0.9,
    { rounds: 21 },
  ),
  row(
    "GitHub's OpenAPI document, first response in a further test file",
    rest('document', 'mockweave', 10, { file: GITHUB }),
    'reading and parsing it',
    measure({ measure: 'parse', file: GITHUB }),
    0.25,
  ),
  row(
    'one node:http request',
    rest('http', 'mockweave', 100, { origin: 'http://api.test', file: restFile(100, 'http') }),
    'a keep-alive server on loopback',
    rest('http', 'loopback', 100),
    1,
  ),
  row(
    'fetch by a server under mockweave run',
    measure({ measure: 'remoteFetch', count: 100 }, [CLI, 'run', restFile(100), '--', NODE]),
    'in process, plus 2 ms',
    () => rest('fetch', 'mockweave', 100)() + 2,
    1,
    { rounds: 3 },
  ),
  row(
    'mocks.handle, static answer',
    rest('handle', 'mockweave', 100),
    'building the Response',
    rest('response', 'mockweave', 100),
    2,
  ),
  row('1,000 GraphQL operations on one URL', graphql(1000), '10 of them', graphql(10), 1.5, { rounds: 5 }),
  row('a batch of one among 1,000 GraphQL operations', batchOfOne(1000), 'the same unbatched', graphql(1000), 1.5, {
    rounds: 5,
  }),
  row(
    'a warm query on a GraphQL schema of 100 types',
    measure({ measure: 'schemaQuery', file: schemaFile(100) }),
    '@graphql-tools/mock',
    measure({ measure: 'schemaQuery', file: schemaFile(100), contender: 'graphqlTools' }),
    1,
    { rounds: 5 },
  ),
  row('1,000 SOAP operations on one URL', soap(1000), '10 of them', soap(10), 1.5, { rounds: 5 }),
  row(
    'pipeline: decision, JSONPath, FreeMarker',
    order(pipelineFile()),
    'a static answer',
    order(staticPostFile()),
    1.3,
  ),
  row(
    'load time, 10,000 mappings, no cache',
    uncached(rest('loadTime', 'mockweave', 10_000)),
    '1,000',
    uncached(rest('loadTime', 'mockweave', 1000)),
    11,
    { rounds: 5 },
  ),
  row(
    'load time, 10,000 mappings, cached',
    rest('loadTime', 'mockweave', 10_000),
    '1,000',
    rest('loadTime', 'mockweave', 1000),
    11,
    { rounds: 5 },
  ),
  row(
    'heap, 10,000 mappings',
    rest('loadHeap', 'mockweave', 10_000),
    '1,000',
    rest('loadHeap', 'mockweave', 1000),
    11,
    { unit: 'MB', rounds: 3 },
  ),
  row(
    'recording 4,000 requests',
    rest('record', 'mockweave', 10, { requests: 4000 }),
    '400',
    rest('record', 'mockweave', 10, { requests: 400 }),
    12,
    { rounds: 3 },
  ),
  ...[
    ['check', 'mappings of one path', 1000, (count) => ({ file: graphqlFile(count), cli: CLI })],
    ['resource', 'items and as many POSTs', 10_000],
    ['overrides', 'of them and as many requests', 500],
    ['nearMiss', 'mappings, and 1 kB of body for each', 1000],
  ].flatMap(([kind, what, count, more]) =>
    ['time', 'peak memory'].map((quantity) => {
      const at = (size) =>
        uncached(measure({ measure: kind, count: size, memory: quantity !== 'time', ...more?.(size) }))
      const name = `growth of ${kind.replace('nearMiss', 'the near-miss report')}, ${(count * 10).toLocaleString('en')} ${what}: ${quantity}`
      return row(name, at(count * 10), count.toLocaleString('en'), at(count), 12, {
        unit: quantity === 'time' ? 'ms' : 'MB',
        rounds: quantity === 'time' ? 3 : 1,
      })
    }),
  ),
  row(
    'a scoped list with a relation, 10,000 items',
    measure({ measure: 'scopedList', count: 10_000 }),
    '1,000',
    measure({ measure: 'scopedList', count: 1000 }),
    12,
    { rounds: 5 },
  ),
  row('heap after 100,000 requests with resets', heapAfter(100_000), 'after 10,000', heapAfter(10_000), 1.1, {
    unit: 'MB',
    rounds: 3,
  }),
  row(
    'heap after 4 rounds of 1,000 sockets and 100,000 messages',
    measure({ measure: 'heapAfterSockets', rounds: 4 }),
    'after 1',
    measure({ measure: 'heapAfterSockets', rounds: 1 }),
    1.1,
    { unit: 'MB', rounds: 1 },
  ),
].filter(({ name }) => isWanted(name))

if (flags.against) {
  const onBaseline = buildBaseline(flags.against)
  const distinct = [...new Map(rows.map((each) => [each.name, each])).values()]
  rows = distinct.map((each) => ({ ...each, against: flags.against, theirs: onBaseline(each.ours), target: 1.05 }))
}

const wiremock = !flags.against && isWanted('one fetch') && (await startWireMock(100))
if (wiremock) {
  const theirs = rest('fetch', 'server', 100, { origin: wiremock.origin })
  // The JVM compiles as it goes.
  for (let pass = 0; pass < 8; pass++) theirs()
  const after = rows.findLastIndex(({ name }) => name === 'one fetch')
  rows.splice(
    after + 1,
    0,
    row('one fetch', rest('fetch', 'mockweave', 100), 'WireMock on loopback', theirs, undefined, { rounds: 3 }),
  )
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]
const short = (value) => Number(value.toPrecision(3)).toLocaleString('en', { maximumSignificantDigits: 3 })
const summary = (values, unit) =>
  `${short(median(values))} ${unit} (${short(Math.min(...values))}–${short(Math.max(...values))})`

console.log(
  `${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${execFileSync(NODE, ['--version'], { encoding: 'utf8' })}`,
)
console.log('| measure | mockweave | against | its figure | ratio | target |\n| --- | --- | --- | --- | --- | --- |')
const results = rows.map(({ name, ours, against, theirs, target, unit, rounds }) => {
  // An untimed round first fills the disk's cache and ours.
  const samples = Array.from({ length: rounds + 1 }, () => [ours(), theirs()]).slice(1)
  const [our, their] = [0, 1].map((side) => samples.map((sample) => sample[side]))
  const ratio = median(our) / median(their)
  const verdict = target === undefined ? '' : `≤ ${target}× ${ratio <= target ? 'met' : '**missed**'}`
  console.log(
    `| ${name} | ${summary(our, unit)} | ${against} | ${summary(their, unit)} | ${short(ratio)}× | ${verdict} |`,
  )
  return { name, against, ratio }
})
if (wiremock) wiremock.stop()
fs.writeFileSync(
  path.join(WORK, 'chart.svg'),
  chart(results.filter(({ name, against }) => name.endsWith('20 files') && against in PEERS)),
)
