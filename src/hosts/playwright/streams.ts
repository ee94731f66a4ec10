import type { BrowserContext, Frame, Page, Request } from '@playwright/test'
import { toBase64 } from '../../basics/text'
import { isStream, type HttpReply } from '../../engine/reply'
import { installStreams, STREAM_HEADER, type PageStreams } from './stream-script'

let streams = 0

export async function prepareForStreams(target: Page | BrowserContext, pages: Page[]): Promise<void> {
  // Not awaited: a frame that is navigating runs nothing until our route has let its request by.
  for (const frame of pages.flatMap((page) => page.frames()))
    frame.evaluate(installStreams, STREAM_HEADER).catch(() => {})
  await target.addInitScript(installStreams, STREAM_HEADER)
}

function call(frame: Frame, method: keyof PageStreams, ...args: unknown[]): Promise<unknown> {
  return frame.evaluate(([name, key, list]) => Reflect.get(globalThis, name)?.[key](...list), [
    STREAM_HEADER,
    method,
    args,
  ] as const)
}

/**
 * Hands a timed body to the page that has asked for it, and gives what to fulfil the request with in its place. Where no
 * script of ours is waiting, as for XHR or in a worker, the reply stays as it is.
 */
export async function handOver(request: Request, reply: HttpReply): Promise<{ reply: HttpReply; start?(): void }> {
  const { body, status, headers } = reply
  const kind = request.resourceType()
  if (!isStream(body) || request.serviceWorker() || !(kind === 'fetch' || (kind === 'eventsource' && status === 200)))
    return { reply }
  const [frame, id] = [request.frame(), `${process.pid}-${++streams}`]
  if (!(await call(frame, 'claim', request.url(), id).catch(() => false))) return { reply }
  const exposed = headers.some(([name]) => /^access-control-expose-headers$/i.test(name))
  return {
    reply:
      kind === 'eventsource'
        ? { ...reply, body: `event: ${STREAM_HEADER}\ndata: ${id}\n\n` }
        : {
            ...reply,
            body: undefined,
            headers: [
              ...headers,
              [STREAM_HEADER, id],
              ...(exposed ? [['access-control-expose-headers', STREAM_HEADER] as [string, string]] : []),
            ],
          },
    start: () => void pump(frame, id, body.getReader()).catch(() => {}),
  }
}

async function pump(frame: Frame, id: string, reader: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
  const cancel = (): Promise<void> => reader.cancel().catch(() => {})
  // It rejects when the page goes.
  call(frame, 'released', id).then(cancel, cancel)
  for (;;) {
    const next = await reader.read().catch(() => undefined)
    if (!next?.value) return void (await call(frame, 'push', id, { isCut: !next }))
    await call(frame, 'push', id, toBase64(next.value))
  }
}
