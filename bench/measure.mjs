// Takes one measurement in a process of its own, and prints it: node measure.mjs '<task as JSON>'
import fs from 'node:fs'
import { start } from './contenders.mjs'

const task = JSON.parse(process.argv[2])
const {
  contender = 'mockweave',
  count,
  origin = 'https://api.test',
  path = `/things${count - 1}/1`,
  body,
  expected = count - 1,
} = task
const url = origin + path
const init = body === undefined ? undefined : { method: 'POST', body }

async function check(response) {
  const json = await response.json()
  const { n } = json[0] ?? json
  if (n !== expected) throw new Error(`${contender} answered ${n}, not ${expected}`)
}

/** Milliseconds for one call, over a second. V8 takes the two before that to finish compiling. */
async function timePerCall(call) {
  let result
  for (const seconds of [2, 1]) {
    const began = performance.now()
    let calls = 0
    for (; calls < 5 || performance.now() - began < seconds * 1000; calls++) await call()
    result = (performance.now() - began) / calls
  }
  return result
}

async function heapUsed() {
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc()
    await new Promise((resolve) => setTimeout(resolve, 20))
  }
  return process.memoryUsage().heapUsed / 2 ** 20
}

async function cost(work) {
  const began = performance.now()
  const peakOfChild = await work()
  return task.memory ? (peakOfChild ?? process.resourceUsage().maxRSS / 1024) : performance.now() - began
}

const load = async (file = task.file) => (await import('mockweave')).loadMocks(file)

const MEASURES = {
  async start() {
    const began = performance.now()
    await start(contender, task)
    await check(await fetch(url))
    return performance.now() - began
  },
  async fetch() {
    const { mocks, reset = mocks?.reset } = await start(contender, task)
    let calls = 0
    return timePerCall(async () => {
      if (++calls % 1000 === 0) reset?.()
      await check(await fetch(url, init))
    })
  },
  async http() {
    const target = ((await start(contender, task)).origin ?? origin) + path
    const { get } = await import('node:http')
    const answer = () =>
      new Promise((resolve) =>
        get(target, (response) => {
          let text = ''
          response.on('data', (chunk) => (text += chunk)).on('end', () => resolve({ json: () => JSON.parse(text) }))
        }),
      )
    return timePerCall(async () => check(await answer()))
  },
  // Its process is started by `mockweave run`.
  async remoteFetch() {
    return timePerCall(async () => check(await fetch(url)))
  },
  // For these two the body is read once, outside the timing, since reading costs more than either.
  async handle() {
    const mocks = await load()
    const request = new Request(url)
    await check(await mocks.handle(request))
    return timePerCall(() => mocks.handle(request))
  },
  async response() {
    const text = JSON.stringify({ n: expected, name: 'thing' })
    const build = async () => new Response(text, { status: 200, headers: { 'content-type': 'application/json' } })
    await check(await build())
    return timePerCall(build)
  },
  async loadTime() {
    await load(task.warmUp)
    const began = performance.now()
    await check(await (await load()).handle(new Request(url)))
    return performance.now() - began
  },
  // The library is loaded, as it is by then in a test file. The document is new to this process.
  async document() {
    await check(await (await load(task.warmUp)).handle(new Request(url)))
    const began = performance.now()
    const issue = await (await (await load()).handle(new Request('https://api.github.com/repos/a/b/issues/1'))).json()
    if (!issue.title) throw new Error('No issue')
    return performance.now() - began
  },
  parse() {
    const began = performance.now()
    JSON.parse(fs.readFileSync(task.file, 'utf8'))
    return performance.now() - began
  },
  async loadHeap() {
    await load(task.warmUp)
    const before = await heapUsed()
    const mocks = await load()
    const after = await heapUsed()
    await check(await mocks.handle(new Request(url)))
    return after - before
  },
  // The signed-in user's half of the items, each with its relation.
  // mockweave is asked through `fetch`. The peer has no transport, so it is called directly.
  async schemaQuery() {
    const query = '{ thing7(id: 1) { id name email count next { id name isOpen parts { id name count } } } }'
    let ask
    if (contender === 'mockweave') {
      const { mocks } = await start(contender, task)
      const sent = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ query }) }
      let calls = 0
      ask = async () => (++calls % 1000 === 0 && mocks.reset(), (await fetch(`${origin}/graphql`, sent)).json())
    } else {
      const [{ buildSchema, graphql }, { addMocksToSchema }] = await Promise.all([
        import('graphql'),
        import('@graphql-tools/mock'),
      ])
      const schema = addMocksToSchema({ schema: buildSchema(fs.readFileSync(task.file, 'utf8')) })
      ask = () => graphql({ schema, source: query })
    }
    return timePerCall(async () => {
      const { data, errors } = await ask()
      if (errors || !data.thing7.next.parts[0].name) throw new Error(`${contender} answered wrongly`)
    })
  },
  async scopedList() {
    const members = Array.from({ length: count / 10 }, (_, id) => ({ id, club: id % 2, password: 'secret' }))
    const games = Array.from({ length: count }, (_, id) => ({ id, club: id % 2, hostId: id % members.length }))
    const mocks = await load({
      auth: { users: 'members' },
      mapping: [
        { resource: '/members', data: members, hidden: ['password'] },
        {
          resource: '/games',
          data: games,
          user: true,
          where: { club: '{{user.club}}' },
          relations: { host: 'members' },
        },
      ],
    })
    const headers = { authorization: `Bearer ${await mocks.signIn({ id: 1 })}` }
    const list = () => mocks.handle(new Request(`${origin}/games`, { headers }))
    const listed = await (await list()).json()
    if (listed.length !== count / 2 || listed[0].host.id !== 1) throw new Error('The list is wrong')
    return timePerCall(list)
  },
  // These four give the time, or with `task.memory` the most that the process has held.
  check: () =>
    cost(async () => {
      const { spawnSync } = await import('node:child_process')
      const peak =
        "--import=data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS/1024))"
      const { stdout, stderr } = spawnSync(process.execPath, [peak, task.cli, 'check', task.file], { encoding: 'utf8' })
      if (!stdout.startsWith('No problems')) throw new Error(stdout + stderr)
      return Number(stderr)
    }),
  async resource() {
    const mocks = await load({ resource: '/things', data: Array.from({ length: count }, (_, id) => ({ id, n: id })) })
    const send = (method, path, body) => mocks.handle(new Request(`${origin}/things${path}`, { method, body }))
    return cost(async () => {
      for (let n = 0; n < count; n++) {
        const { id } = await (await send('POST', '', '{}')).json()
        if (n % 2 === 0 && (await send('DELETE', `/${id}`)).status !== 204) throw new Error(`${id} was not there`)
      }
    })
  },
  async overrides() {
    const mocks = await load([])
    return cost(async () => {
      for (let n = 0; n < count; n++) {
        // Half share one path.
        const path = n % 2 === 0 ? '/thing' : `/things/${n}`
        mocks.use({ request: `GET ${path}`, response: { json: { n: expected } } })
        await check(await mocks.handle(new Request(origin + path)))
      }
    })
  },
  async nearMiss() {
    const mappings = Array.from({ length: count }, (_, n) => ({ request: { method: 'POST', body: `n${n}` } }))
    ;(await import('mockweave')).setupMockServer(mappings)
    return cost(async () => {
      const failure = await fetch(origin, { method: 'POST', body: 'a '.repeat(count * 500) }).catch(
        ({ cause }) => cause,
      )
      if (!failure.message.includes('Closest')) throw failure
    })
  },
  // Each request has a path and a token of its own.
  async record() {
    const { origin } = await start('loopback', task)
    const record = `${task.file}.${process.pid}.yml`
    process.env.MOCKWEAVE_RECORD = '1'
    ;(await import('mockweave')).setupMockServer([], { record })
    const began = performance.now()
    for (let sent = 0; sent < task.requests; sent++)
      await check(
        await fetch(`${origin}/things/${sent}`, { headers: { authorization: `Bearer ${crypto.randomUUID()}` } }),
      )
    return performance.now() - began
  },
  async heapAfterSockets() {
    const mocks = (await import('mockweave')).setupMockServer({
      socket: '/a',
      messages: [{ send: { body: '{{body}}' } }],
    })
    const converse = () =>
      new Promise((resolve) => {
        const socket = new WebSocket('wss://api.test/a')
        let left = 100
        socket.onopen = () => socket.send('a')
        socket.onmessage = () => (--left > 0 ? socket.send('a') : resolve())
      })
    for (let round = 0; round < task.rounds; round++) {
      await Promise.all(Array.from({ length: 1000 }, converse))
      mocks.reset()
      await heapUsed()
    }
    return heapUsed()
  },
  async heapAfterRequests() {
    const { mocks } = await start('mockweave', task)
    for (let sent = 1; sent <= task.requests; sent++) {
      await check(await fetch(url))
      if (sent % 100 === 0) mocks.reset()
    }
    return heapUsed()
  },
}

console.log(await MEASURES[task.measure]())
process.exit(0)
