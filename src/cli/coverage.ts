import { readdirSync, readFileSync, rmSync } from 'node:fs'
import type { Command } from 'commander'
import { join } from 'pathe'
import { parseJson } from '../basics/json'
import { getOrCreate } from '../basics/once'
import type { CoverageEntry, CoverageFile } from '../features/coverage'
import { diskFiles } from '../disk/disk-files'
import { coveragePage } from '../features/coverage/page'
import { numberBetween } from './loading'
import { FAILED, paint } from './terminal'

const DEFAULT_FOLDER = '.mockweave/coverage'
const DEFAULT_PAGE = '.mockweave/coverage.html'

interface Flags {
  min?: number
  json?: boolean
  html?: string | true
  clear?: boolean
}

export function addCoverage(program: Command): void {
  program
    .command('coverage')
    .description('show which mocks the tests used, after a run with MOCKWEAVE_COVERAGE=1')
    .argument('[folders...]', `the coverage folders of all shards (default: ${DEFAULT_FOLDER})`)
    .option('--min <percent>', 'fail if less than this is used', numberBetween(0, 100))
    .option('--json', 'print the merged entries as JSON')
    .option('--html [file]', `write a page that shows each mock file (default: ${DEFAULT_PAGE})`)
    .option('--clear', 'delete the coverage files after reading them, ready for the next run')
    .action((given: string[], { min = 0, json, html, clear }: Flags) => {
      // In `--html shard-1 shard-2`, the parser takes the first folder for the page's name.
      const isFolder = typeof html === 'string' && diskFiles.kind(html) === 'folder'
      const named = isFolder ? [html, ...given] : given
      const folders = named.length > 0 ? named : [DEFAULT_FOLDER]
      const files = folders.flatMap(readFolder)
      if (files.length === 0)
        throw new Error(`No coverage files in ${folders.join(', ')}: run the tests with MOCKWEAVE_COVERAGE=1 first`)
      const entries = merge(files.flatMap(({ entries: read }) => read))
      const percent = percentUsed(entries)
      console.log(json ? JSON.stringify({ percent, entries }, undefined, 2) : report(entries))
      if (html) {
        const page = html === true || isFolder ? DEFAULT_PAGE : html
        diskFiles.write(page, coveragePage(entries, percent))
        console.error(`Wrote ${page}`)
      }
      if (clear) for (const { path } of files) rmSync(path, { force: true })
      if (percent >= min) return
      console.error(paint('red', `${percent}% is below the minimum of ${min}%`, process.stderr))
      process.exitCode = FAILED
    })
}

function readFolder(folder: string): (CoverageFile & { path: string })[] {
  if (diskFiles.kind(folder) !== 'folder')
    throw new Error(`There is no folder ${folder}: run the tests with MOCKWEAVE_COVERAGE=1 first`)
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.json'))
    .map((name) => {
      const path = join(folder, name)
      const file = parseJson(readFileSync(path, 'utf8')) as Partial<CoverageFile> | null | undefined
      if (file?.version !== 1 || !Array.isArray(file.entries))
        throw new Error(`${path} is no coverage file of mockweave`)
      return { path, version: 1, entries: file.entries }
    })
}

function merge(entries: readonly CoverageEntry[]): CoverageEntry[] {
  const merged = new Map<string, CoverageEntry>()
  for (const { hits, ...place } of entries)
    getOrCreate(merged, JSON.stringify(place), () => ({ ...place, hits: 0 })).hits += hits
  return [...merged.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column)
}

/** Rounded down, so that 100% means all. */
function percentUsed(entries: readonly CoverageEntry[]): number {
  return entries.length === 0
    ? 100
    : Math.floor((entries.filter(({ hits }) => hits > 0).length * 1000) / entries.length) / 10
}

function report(entries: readonly CoverageEntry[]): string {
  const places = entries.map(({ file, line }) => `${file}:${line}`)
  const width = places.reduce((widest, place) => Math.max(widest, place.length), 0)
  const rows = entries.map(({ hits, kind, label }, index) => {
    const row = `${String(hits || 'unused').padStart(6)}  ${places[index]!.padEnd(width)}  ${kind === 'branch' ? '  → ' : ''}${label}`
    return hits === 0 ? paint('yellow', row) : row
  })
  const used = entries.filter(({ hits }) => hits > 0).length
  return [
    `  hits  ${'where'.padEnd(width)}  mock`,
    ...rows,
    '',
    `${used} of ${entries.length} used (${percentUsed(entries)}%)`,
  ].join('\n')
}
