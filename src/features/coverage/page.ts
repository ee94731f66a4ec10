import { getOrCreate } from '../../basics/once'
import { decodeText, escapeXml } from '../../basics/text'
import { diskFiles } from '../../disk/disk-files'
import type { CoverageEntry } from './index'

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; background: light-dark(#fff, #1b1d22); color: light-dark(#1d2129, #e4e6eb) }
body { max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.4rem } h2 { font-size: 1rem; margin: 2rem 0 0.5rem } a { color: light-dark(#4f46c8, #a5a0ff) }
table { width: 100%; border-collapse: collapse; font: 13px/1.55 ui-monospace, Menlo, Consolas, monospace; background: light-dark(#f4f5f7, #25282f) }
td { padding: 0 0.6rem; vertical-align: top; white-space: pre-wrap; overflow-wrap: anywhere }
td:not(:last-child) { width: 1%; text-align: right; white-space: nowrap; user-select: none; color: light-dark(#5d6573, #9ba3b2) }
.unused { background: light-dark(#fde4e4, #4a2528) } .unused td:nth-child(2) { color: light-dark(#c0262d, #ff8f8f) }
.used td:nth-child(2) { color: light-dark(#14713d, #62d394) }`

// Of a generated file, such as an OpenAPI document, only the first line of each mock is shown.
const MOST_LINES = 5000
const LONGEST_LINE = 400

/** One page with each mock file, in which the unused mocks are marked. */
export function coveragePage(entries: readonly CoverageEntry[], percent: number): string {
  const byFile = new Map<string, CoverageEntry[]>()
  for (const entry of entries) getOrCreate(byFile, entry.file, (): CoverageEntry[] => []).push(entry)
  const files = [...byFile].map(([file, own], index) => ({
    id: `file-${index}`,
    name: escapeXml(file),
    own,
    rows: rowsOf(file, own),
  }))
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Mock coverage</title>
<style>${STYLE}</style>
<h1>${usedOf(entries)} (${percent}%)</h1>
<ul>${files.map(({ id, name, own }) => `<li><a href="#${id}">${name}</a>: ${usedOf(own)}`).join('\n')}</ul>
${files.map(({ id, name, rows }) => `<h2 id="${id}">${name}</h2>\n<table>\n${rows.join('\n')}\n</table>`).join('\n')}
</html>
`
}

function usedOf(entries: readonly CoverageEntry[]): string {
  return `${entries.filter(({ hits }) => hits > 0).length} of ${entries.length} mocks used`
}

function rowsOf(file: string, entries: readonly CoverageEntry[]): string[] {
  const lines =
    diskFiles.kind(file) === 'file'
      ? decodeText(diskFiles.read(file))
          .trimEnd()
          .split(/\r\n?|\n/)
      : []
  const starts = new Map<number, CoverageEntry[]>()
  for (const entry of entries) getOrCreate(starts, entry.line, (): CoverageEntry[] => []).push(entry)
  const row = (number: number, mark: string, note: string, text: string): string =>
    `<tr${mark && ` class="${mark}"`}><td>${number}<td>${note}<td>${escapeXml(text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text)}`
  const rowOf = ({ line, hits, label }: CoverageEntry, indent: string = ''): string =>
    row(line, hits > 0 ? 'used' : 'unused', hits > 0 ? `${hits}×` : 'unused', `${indent}${label}`)
  if (lines.length > MOST_LINES || entries.some(({ line }) => line > lines.length))
    return entries.map((entry) => rowOf(entry))

  /** The mocks that the line at hand is part of, with the depth at which each begins. */
  let around: { depth: number; isUnused: boolean }[] = []
  return lines.flatMap((text, index) => {
    const depth = text.search(/\S/)
    if (depth !== -1) around = around.filter((outer) => outer.depth < depth)
    const here = starts.get(index + 1) ?? []
    const hits = here.reduce((sum, entry) => sum + entry.hits, 0)
    if (here.length > 0) around.push({ depth, isUnused: hits === 0 })
    const mark = around.at(-1)?.isUnused ? 'unused' : here.length > 0 ? 'used' : ''
    const note = here.length === 0 ? '' : hits > 0 ? `${hits}×` : 'unused'
    // A resource is several mocks on one line.
    const partly = hits > 0 ? here.filter((entry) => entry.hits === 0) : []
    return [
      row(index + 1, mark, note, text),
      ...partly.map((entry) => rowOf(entry, `${' '.repeat(Math.max(depth, 0))}  ↳ `)),
    ]
  })
}
