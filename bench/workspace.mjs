import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'

const HERE = import.meta.dirname
export const WORK = path.join(HERE, '.work')
export const CACHE = path.join(HERE, 'node_modules/.cache/mockweave')
/** MSW 3 needs a newer Node than mockweave does, so all contenders run on this one. */
export const NODE = path.join(HERE, 'node_modules/node/bin/node')

/** Installs the peers, and mockweave as a user would get it. */
export function install() {
  const npm = (cwd, ...args) => execFileSync('npm', [...args, '--silent'], { cwd, encoding: 'utf8' }).trim()
  fs.rmSync(WORK, { recursive: true, force: true })
  fs.mkdirSync(WORK)
  const tarball = npm(path.dirname(HERE), 'pack', '--pack-destination', WORK).split('\n').at(-1)
  npm(HERE, 'install', '--no-save', '--prefer-offline', path.join(WORK, tarball))
}

export function write(name, text) {
  const file = path.join(WORK, name)
  fs.mkdirSync(path.dirname(file), { recursive: true })
  fs.writeFileSync(file, text)
  return file
}

const mappings = (count, entry) => `mapping:\n${Array.from({ length: count }, (_, n) => entry(n)).join('')}`

export const restFile = (count, scheme = 'https') =>
  write(
    `rest-${scheme}-${count}.yml`,
    mappings(
      count,
      (n) =>
        `  - request: GET ${scheme}://api.test/things${n}/:id\n    response:\n      json: { n: ${n}, name: thing }\n`,
    ),
  )

export const templatedFile = (count) =>
  write(
    `templated-${count}.yml`,
    mappings(
      count,
      (n) =>
        `  - request: GET https://api.test/things${n}/:id\n    response:\n      json: { n: ${n}, id: '{{params.id}}' }\n`,
    ),
  )

export const GITHUB = path.join(HERE, 'node_modules/@octokit/openapi/generated/api.github.com.json')

export const graphqlFile = (count) =>
  write(
    `graphql-${count}.yml`,
    mappings(
      count,
      (n) => `  - request: { path: /graphql, graphql: { operation: Op${n} } }\n    response: { json: { n: ${n} } }\n`,
    ),
  )

export function schemaFile(count) {
  const type = (n) =>
    `type Thing${n} { id: ID! name: String! email: String count: Int! isOpen: Boolean! next: Thing${(n + 1) % count}! parts: [Thing${(n + 2) % count}!]! }\n`
  const all = (text) => Array.from({ length: count }, (_, n) => text(n)).join('')
  return write(
    `schema-${count}.graphql`,
    `${all(type)}type Query {\n${all((n) => `  thing${n}(id: ID!): Thing${n}\n`)}}\n`,
  )
}

export const soapFile = (count) =>
  write(
    `soap-${count}.yml`,
    `parsing:\n  XPath: { operation: 'local-name(/*/*/*)' }\n${mappings(count, (n) => `  - request: { method: POST, path: /soap, content: { operation: Op${n} } }\n    response: { json: { n: ${n} } }\n`)}`,
  )

export const staticPostFile = () =>
  write('static-post.yml', `mapping:\n  - request: POST /orders\n    response: { json: { n: 7 } }\n`)

export const pipelineFile = () =>
  write(
    'pipeline.yml',
    `decision:
  steps:
    - sequence:
        id: order
        steps:
          - json-parameter: { name: n, source: 'request-payload:text', json-path: $.order.n }
          - build-parameter: { name: body, builder: { freemarker-builder: { value: '{"n":\${n}}' } } }
          - create-http-response: { source: body, content-type: application/json }
    - create-http-response: { id: other, status-code: 404, value: Not Found }
  default-step: other
  rules:
    - step: order
      conditions: [{ source: 'request-metadata:request-uri', equals: /orders }]
`,
  )
