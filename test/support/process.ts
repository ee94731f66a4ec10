import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { stripVTControlCharacters } from 'node:util'
import { onTestFinished, vi } from 'vitest'

export async function finished(child: ChildProcess) {
  const result = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr'] as const)
    child[name]?.setEncoding('utf8').on('data', (chunk) => (result[name] += chunk))
  const [code] = await once(child, 'close')
  return { code, ...result, output: result.stdout + result.stderr }
}

/** Follows what a process prints, and stops it when the test ends. */
export function watching(child: ChildProcess) {
  let output = ''
  for (const stream of [child.stdout, child.stderr])
    stream?.setEncoding('utf8').on('data', (chunk) => (output += stripVTControlCharacters(chunk)))
  const closed = once(child, 'close')
  const stop = async () => (child.kill(), closed)
  onTestFinished(async () => void (await stop()))
  const prints = (pattern: RegExp) =>
    vi.waitFor(() => pattern.exec(output) ?? Promise.reject(new Error(`${pattern} is not in:\n${output}`)), 60_000)
  return { prints, stop }
}

/** Waits until a server prints its address. */
export async function serving(child: ChildProcess) {
  const { prints, stop } = watching(child)
  const [, url] = await prints(/(?:on|to|Serving|Local:) +(http:\/\/(?:127\.0\.0\.1|localhost):\d+)/)
  return { url, prints, stop }
}
