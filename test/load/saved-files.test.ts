import { expect, test } from 'vitest'
import { load, loadError, type Files } from '../support/project'

const SAVES: Record<string, (text: string) => string | Uint8Array> = {
  BOM: (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
  CR: (text) => text.replaceAll('\n', '\r'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
}
const SAMPLES: Record<string, string>[] = [
  { 'm.YML': 'mapping:\n  - response:\n      body: |-\n        é€\n' },
  { 'm.json': '{\n"mapping": [{ "response": { "body": "é€" } }]\n}' },
  { 'm.xml': '<regurgitator-configuration>\n<create-response value="é€"/>\n</regurgitator-configuration>' },
  {
    'mes données/m.yml': 'response:\n  file: sous dossier\\t.hbs\n',
    'mes données/sous dossier/t.hbs': '{{query.a}}é€',
  },
  { 'm.yml': 'response:\n  content: .\\a\\t.txt\n', 'a/t.txt': '<%="é"%>€' },
]

test.each(Object.keys(SAVES))('files saved as %s give the same answer', async (name) => {
  for (const sample of SAMPLES) {
    const files = Object.fromEntries(Object.entries(sample).map(([path, text]) => [path, SAVES[name](text)]))
    expect(await (await load(files)).text('GET /')).toBe('é€')
  }
})

test.each(['file', 'content'])('%s reads the encoding that XML declares, and says which one it sends', async (key) => {
  const template = Buffer.from('<?xml version="1.0" encoding="ISO-8859-15"?><a>\xa4<%=1%></a>', 'latin1')
  const name = key === 'file' ? 't.xml.hbs' : 't.xml'
  const response = (await (await load({ 'm.yml': `response: { ${key}: ${name} }`, [name]: template })).send('GET /'))!
  expect(await response.text()).toContain('€')
  expect(response.headers.get('content-type')).toBe('application/xml; charset=utf-8')
})

test.each<[Files, RegExp]>([
  [{ 'm.yml': 'mapping:\n\t- request: GET /' }, /^m.yml:2:1 .*Tabs[^]*Indent with spaces/],
  [{ 'm.yml': 'mapping: []\r\nmapping: []' }, /^m.yml:2:1 +Duplicate key "mapping"/],
  [{ 'm.json': '{"mapping": [],\n"mapping": []}' }, /^m.json:2:1 +Duplicate key "mapping"/],
  [{ 'm.yml': '# nothing\n' }, /^m.yml:1:1 +The file is empty/],
  [{ 'm.json': '' }, /^m.json:1:1 +The file is empty/],
  [{ 'm.yml': '\ncolour: red' }, /^m.yml:2:1 +The file is of no known format/],
  [
    { 'm.yml': Buffer.from('response:\n  body: \xcf\xf0\xe8\xe2\xe5\xf2', 'latin1') },
    /^m.yml:2:9 [^]*Save it as UTF-8/,
  ],
  [{ 'm.txt': 'hello' }, /^m.txt:1:1 +The file is of no known format/],
  [{ 'm.yml': 'response:\n  body: {{path}}' }, /^m.yml:2:[^]*in quotes/],
  [{ 'm.yml': 'response: { <<: 007 }' }, /^m.yml:1:11 +The merge key/],
])('%j names the cause and the line', async (files, message) => expect(await loadError(files)).toMatch(message))
