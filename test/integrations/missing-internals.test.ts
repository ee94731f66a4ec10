import { afterAll, expect, test, vi } from 'vitest'
import { markApiRequests } from '../../src/hosts/playwright/api-requests'
import { keepNextCachesOut } from '../../src/integrations/next/caches'

const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
const warnings = () => warn.mock.calls.splice(0).map(([text]) => /of (.+?) has no "(.+?)"/.exec(text)!.slice(1))
afterAll(() => void Reflect.deleteProperty(Object.prototype, 'cacheKeyFn'))

test('a Next.js that renders a page without the caches that we know gets one warning for each', () => {
  const check = keepNextCachesOut(() => '')!
  const finish = (vary: string) => check({ statusCode: 200, getHeader: () => vary } as never)
  finish('accept')
  expect(warnings()).toEqual([])
  finish('rsc, next-router-state-tree')
  finish('rsc')
  expect(warnings()).toEqual([
    ['Next.js', '__incrementalCache'],
    ['Next.js', 'cacheKeyFn'],
  ])
})

test('a Playwright whose request.get does not call request.fetch gets a warning', () => {
  const mark = (api: object) => markApiRequests({ fetch() {}, ...api } as never, undefined, () => undefined)
  mark({
    get(this: { fetch(): void }) {
      this.fetch()
    },
  })
  expect(warnings()).toEqual([])
  mark({ get() {} })
  expect(warnings()).toEqual([['Playwright', 'request.get by way of request.fetch']])
})
