import fs from 'node:fs'
import path from 'node:path'
import type { Browser } from '@playwright/test'
import { lookup } from 'mrmime'
import { expect, onTestFinished } from 'vitest'
import { startServer } from './server'

/** Opens a project's static Storybook under a sub-path. An unmatched request there fails the test. */
export async function openStorybook(browser: Browser, folder: string, query: string, file = 'iframe.html') {
  const { url } = await startServer((request, response) => {
    const asked = path.join(
      folder,
      'storybook-static',
      new URL(request.url!, 'http://host').pathname.replace('/team/ui/', ''),
    )
    if (!request.url!.startsWith('/team/ui/') || !fs.existsSync(asked)) return void response.writeHead(404).end()
    response.writeHead(200, { 'content-type': lookup(asked) ?? '' }).end(fs.readFileSync(asked))
  })
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  const reports: string[] = []
  page.on('console', (message) => message.text().includes('No mock matched') && reports.push(message.text()))
  onTestFinished(() => expect(reports).toEqual([]))
  await page.goto(`${url}/team/ui/${file}?${query}`)
  const show = (storyId: string) =>
    page.evaluate(`__STORYBOOK_ADDONS_CHANNEL__.emit('setCurrentStory', { storyId: '${storyId}', viewMode: 'story' })`)
  const shown = () => expect.poll(() => page.textContent('#storybook-root'), { timeout: 20_000 })
  return { page, show, shown }
}
