import type { Command } from 'commander'
import { dirname, join } from 'pathe'
import { resolve } from '../../basics/resolve-path'
import { formatProblem } from '../../basics/errors'
import { stringifyJson } from '../../basics/json'
import { DEFAULT_LIMITS } from '../../basics/limits'
import { createContext } from '../../formats/compile-sources'
import { diskFiles, writeAtomically } from '../../disk/disk-files'
import { sharedText } from '../../disk/shared-text'
import { BodyFiles } from '../../features/recording/body-files'
import { mappingsOfCalls } from '../../features/recording/from-calls'
import { Redaction } from '../../features/recording/redaction'
import { describeRedacted } from '../../features/recording/summary'
import { toYaml } from '../../features/recording/yaml-text'
import { readEntries } from '../../formats/har/entries'
import { readDefinitions } from '../../formats/nock/definitions'
import { isNockFixture } from '../../formats/nock/recognition'
import { collectionIn } from '../../formats/postman/recognition'
import { decompressNow } from '../../hosts/node/decompress'
import { Field } from '../../load/field'
import { withIgnoreFlag } from '../loading'
import { withRedactFlag, type RedactFlags } from '../record'
import { plural } from '../terminal'
import type { Conversion, Converted } from './conversion'
import { fromOpenApi } from './openapi'
import { fromPostman } from './postman'

type Flags = RedactFlags & { output: string; force?: boolean; ignore?: string[] }

const SOURCES = 'an OpenAPI document, a HAR file, a Postman collection or a nock fixture'

const fromCalls =
  (read: typeof readEntries): Conversion =>
  (root, context, redaction, files) => ({ mapping: mappingsOfCalls(read(root, context), context, redaction, files) })

function conversionOf(root: Field): Conversion | undefined {
  if (root.get('log')) return fromCalls(readEntries)
  if (root.get('openapi') ?? root.get('swagger')) return fromOpenApi
  if (collectionIn(root)) return fromPostman
  return isNockFixture(root) ? fromCalls(readDefinitions) : undefined
}

export function addConvert(program: Command): void {
  withIgnoreFlag(withRedactFlag(program.command('convert')))
    .description('write a file of another format as a mock file to edit')
    .argument('<file>', SOURCES)
    .requiredOption('-o, --output <file>', 'the mock file to write')
    .option('--force', 'replace that file if it exists')
    .action((file: string, { output, force, redact, ignore }: Flags) => {
      const target = resolve(output)
      if (diskFiles.kind(target) && !force)
        throw new Error(`${output} exists: choose another name, or replace it with --force`)
      if (diskFiles.kind(resolve(file)) !== 'file') throw new Error(`File not found: ${file}`)
      const context = createContext({
        system: diskFiles,
        root: resolve('.'),
        limits: DEFAULT_LIMITS,
        hooks: [],
        loadFaker: () => undefined,
        loadGraphql: () => undefined,
        sharedText,
        decompressNow,
      })
      const root = new Field(context.files.document(resolve(file)))
      const convert = conversionOf(root)
      if (!convert) throw new Error(`${file} is not ${SOURCES}`)
      // The examples of a document are no secrets.
      const [files, isRecorded] = [new BodyFiles(target), convert !== fromOpenApi]
      const redaction = new Redaction({ redact: redact ?? (isRecorded ? undefined : []), ignore })
      const converted = convert(root, context, redaction, files)
      context.problems.throwIfAny()
      for (const warning of context.problems.warnings()) console.warn(formatProblem(warning))
      for (const [reference, bytes] of files.contents) writeAtomically(join(dirname(target), reference), bytes)
      writeAtomically(target, /\.json$/i.test(target) ? toJsonLines(converted) : toYaml(converted))
      console.log(`Wrote ${plural(converted.mapping.length, 'mapping')} to ${output}`)
      if (isRecorded) console.error(describeRedacted(redaction.names))
    })
}

/** One mapping a line, so that the file can be edited and a position in it means something. */
function toJsonLines({ mapping, baseUrl }: Converted): string {
  const base = baseUrl === undefined ? '' : `  "baseUrl": ${stringifyJson(baseUrl)},\n`
  return `{\n${base}  "mapping": [\n${mapping.map((entry) => `    ${stringifyJson(entry)}`).join(',\n')}\n  ]\n}\n`
}
