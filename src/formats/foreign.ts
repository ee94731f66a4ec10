import type { Field } from '../load/field'
import type { TextFile } from '../load/read-document'

// Files that people take for mock files. Each gets one line that says what it is and what to do.

const MOCKOON =
  'This is a Mockoon environment, which mockweave does not read. Export it as an OpenAPI document, and load that.'

const BY_KEYS: [keys: string[], message: string][] = [
  [['routes', 'lastMigration'], MOCKOON],
  [['routes', 'endpointPrefix'], MOCKOON],
  [['routes', 'uuid', 'port'], MOCKOON],
  [
    ['consumer', 'provider'],
    'This is a Pact file, which mockweave does not read. Write each interaction as a mapping.',
  ],
  [
    ['asyncapi'],
    'This is an AsyncAPI document, which mockweave does not read. Write each channel as a "socket" entry.',
  ],
  [['requests', 'order'], 'This is a Postman collection of version 1. Export it again as version 2.1.'],
  [
    ['values', '_postman_variable_scope'],
    'This is a Postman environment, which holds no requests. Load the collection.',
  ],
]

export function foreignDocument(root: Field): string | undefined {
  return BY_KEYS.find(([keys]) => keys.every((key) => root.child(key)))?.[1]
}

/** For a file in which no key is one of a mock file's. */
export function asDatabase(root: Field): string | undefined {
  const values = root.isMap ? root.entries().filter(({ name }) => name !== '$schema') : []
  const holdsItems = (value: Field): boolean => value.isList && value.items().every((item) => item.isMap)
  return values.some(holdsItems) && values.every((value) => value.isMap || holdsItems(value))
    ? `This looks like a json-server database. Name it in a mock file: mapping: [{ resources: ${root.document.name.split('/').at(-1)} }]`
    : undefined
}

export function foreignText({ path, text }: TextFile): string | undefined {
  if (/\.proto$/i.test(path))
    return 'This is a Protocol Buffers file, which mockweave does not read. Write mappings for the HTTP requests, or record them.'
  const start = text.slice(0, 20_000)
  return /^\s*</.test(start) &&
    /<(\w+:)?(definitions|description)\s[^<>]*\/wsdl\b/.test(start) &&
    !start.includes('regurgitator')
    ? 'This is a WSDL file, which mockweave does not read. Write a mapping with "xpath" for each SOAP operation, or record the service.'
    : undefined
}
