import fs from 'node:fs'
import path from 'node:path'
import { gzipSync } from 'node:zlib'
import type { Browser, Page } from '@playwright/test'
import { loadMocks } from 'mockweave'
import { routeMocks } from 'mockweave/playwright'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../support/chromium'
import { createConsumer, type Consumer } from '../support/consumer'
import { serving } from '../support/process'

let project: Consumer
let browser: Browser
beforeAll(async () => {
  project = await createConsumer({ from: ['fixtures/parity', 'fixtures/vite'], packages: ['vite@8'] })
  await project.succeed('vite build')
  browser = await launchChromium()
})
afterAll(() => browser?.close())

async function open(command: 'dev' | 'preview', file: string, prepare?: (page: Page) => unknown) {
  const { url } = await serving(project.start(`vite ${command} --port 0 --host 127.0.0.1`))
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  await prepare?.(page)
  await page.goto(`${url}/${file}`)
  return page
}
const started = (page: Page) => page.waitForFunction('window.mocks')
const text = (page: Page, url: string) =>
  page.evaluate((target) => fetch(target).then((response) => response.text()), url)

const post = (body: string, headers = {}) => ({ method: 'POST', body, headers })
const REQUESTS = [
  ['/api/users/7'],
  ['/api/soap', post('<order id="9"><item>pear</item></order>')],
  ['/api/valid', post('<qty>2</qty>')],
  ['/api/valid', post('<qty>0</qty>')],
  ['/api/logo'],
  ['/api/count', post('{"add":1000}', { 'x-user': 'a' })],
  ['/api/count', post('{"add":234}', { 'x-user': 'a' })],
  ['/api/count', post('{"add":1}', { 'x-user': 'b' })],
  ['/api/file?note.txt'],
  ['/api/file?../mocks.yml'],
  ['/api/stub', post('{"name":"Ada"}')],
  ['/api/sampled'],
]

// Runs in the page too, so it refers to nothing outside itself.
async function play(requests, send = (url, init) => fetch(url, init)) {
  const answers = []
  for (const [url, init] of requests) {
    const response = await send(url, init)
    // Playwright adds the length, as a server would.
    const headers = [...response.headers].filter(([name]) => name !== 'content-length')
    answers.push({ status: response.status, headers, bytes: [...new Uint8Array(await response.arrayBuffer())] })
  }
  return answers
}

test('Node, Playwright and the service worker give the same status, headers and bytes', async () => {
  const mocks = await loadMocks(path.join(project.folder, 'mocks.yml'))
  const inNode = await play(REQUESTS, (url, init) => mocks.handle(new Request(`http://app.test${url}`, init)))
  expect(inNode.map(({ status }) => status)).toEqual([200, 202, 204, 422, 200, 200, 200, 200, 200, 404, 200, 200])
  expect(inNode[4].bytes).toEqual([...fs.readFileSync('fixtures/parity/assets/logo.png')])
  expect(Buffer.from(inNode[6].bytes).toString()).toBe('total: 1,234')

  const routed = await browser.newPage()
  await routeMocks(routed, [{ request: 'GET /', response: { body: 'a page' } }, path.join(project.folder, 'mocks.yml')])
  await routed.goto('https://app.test/')
  expect(await routed.evaluate(play, REQUESTS)).toEqual(inNode)

  for (const command of ['dev', 'preview'] as const) {
    const page = await open(command, 'index.html')
    await started(page)
    expect(await page.evaluate(play, REQUESTS)).toEqual(inNode)
  }
})

test('a page with plain mappings downloads no XML, schema or template engine, and no more than the docs say', async () => {
  const scripts = new Set<string>()
  const page = await open('preview', 'plain.html', (blank) =>
    blank.on('request', (request) => request.url().endsWith('.js') && scripts.add(new URL(request.url()).pathname)),
  )
  await expect.poll(() => page.textContent('body')).toBe('hello\n')

  const sources = [...scripts].map((name) => project.read(`dist${name}`))
  expect(sources.join()).not.toMatch(
    /Handlebars\.|DOMImplementation|XPathParser|missingSchema|libxml2|<#escape>|#evaluate|attachShadow/,
  )
  const kilobytes = sources.reduce((sum, source) => sum + gzipSync(source).length, 0) / 1000
  const stated = Number(/(\d+) kB gzipped/.exec(fs.readFileSync('docs/browser.md', 'utf8'))![1])
  expect(kilobytes).toBeGreaterThan(stated * 0.9)
  expect(kilobytes).toBeLessThan(stated * 1.1)
  expect(sources.join()).not.toContain(project.folder)
})

test('the worker follows redirects, keeps cookies, streams, and reports what is unmatched', async () => {
  const page = await open('dev', 'plain.html')
  await started(page)
  expect(await text(page, '/moved')).toBe('signed in')
  expect(
    await page.evaluate(
      () => new Promise((resolve) => new EventSource('/feed').addEventListener('message', ({ data }) => resolve(data))),
    ),
  ).toBe('one')

  const report = page.waitForEvent('console', (message) => message.text().includes('No mock matched'))
  await expect(text(page, '/greetings')).rejects.toThrow('Failed to fetch')
  expect((await report).text()).toContain('Closest: plain.yml:2  GET /greeting')
  expect(await text(page, '/@vite/client')).toContain('import')

  await page.evaluate(`mocks.use({ request: 'GET /late', response: { body: '{{upper method}} on demand' } })`)
  expect(await text(page, '/late')).toBe('GET on demand')
})

test('an edit reloads the page, and a broken one shows in the overlay until it is mended', async () => {
  const page = await open('dev', 'plain.html')
  const [greeting, mocks] = [project.read('greeting.txt'), project.read('plain.yml')]
  onTestFinished(() => project.write('greeting.txt', greeting))
  await page.getByText('hello').waitFor()

  project.write('greeting.txt', 'edited')
  await page.getByText('edited').waitFor()

  project.write('plain.yml', mocks.replace('response', 'respone'))
  await page.locator('vite-error-overlay').getByText('Did you mean "response"?').waitFor()
  expect(await page.locator('vite-error-overlay .message-body').textContent()).toContain('plain.yml:3:5')

  project.write('plain.yml', mocks)
  await page.locator('vite-error-overlay').waitFor({ state: 'detached' })
  await page.getByText('edited').waitFor()
})

test('a source can be a URL, and assets load as usual', async () => {
  const page = await open('preview', 'url.html')
  await started(page)
  expect(await text(page, '/served-greeting/Ada')).toBe('hello Ada\n')
  await page.addScriptTag({ url: '/served/asset.js', type: 'module' })
  expect(await page.title()).toBe('the asset ran')
})

test("a tool's folder and a linked page are left alone, unless the mocks name the folder", async () => {
  const page = await open('dev', 'plain.html')
  await started(page)
  const reaches = (url: string) =>
    text(page, url).then(
      () => true,
      () => false,
    )
  const urls = ['/_tool/trigger', '/plain.html', '/linked', '/_api/users']
  expect(await Promise.all(urls.map(reaches))).toEqual([true, true, false, false])

  await page.evaluate(`document.body.innerHTML = '<a href="/linked#top">'; mocks.use({ request: 'GET /_tool/own' })`)
  expect(await Promise.all(urls.map(reaches))).toEqual([false, true, true, false])
})

test.for([
  ['is served from a folder below the page', '/served/mockServiceWorker.js', /lies outside \S+\/served\//],
  ['loses the page to another', undefined, /does not control this page.*The worker \S+\/other\.js does/],
] as const)('setupMockWorker rejects if its worker %s', async ([, workerUrl, message]) => {
  project.write('dist/served/mockServiceWorker.js', project.read('dist/mockServiceWorker.js'))
  project.write('dist/other.js', "addEventListener('activate', () => clients.claim())")
  project.write('dist/blank.html', '')
  const page = await open('preview', 'blank.html')
  // The longer scope wins.
  if (!workerUrl)
    await page.evaluate("navigator.serviceWorker.register('/other.js', { scope: '/url.html' }).then(() => {})")
  await page.addInitScript(`window.workerUrl = ${JSON.stringify(workerUrl)}`)
  const error = page.waitForEvent('pageerror')
  await page.goto(new URL('/url.html', page.url()).href)
  expect((await error).message).toMatch(message)
})
