import type { Command } from 'commander'
import { resolve } from '../basics/resolve-path'
import { MockInstance } from '../instance/mock-instance'
import { nodePlatform } from '../hosts/node/platform'
import { standardFeatures } from '../features'
import { FileRecorder } from '../features/recording/recorder'
import type { Exchange } from '../engine/exchange'
import type { HttpReply } from '../engine/reply'
import { maskSecrets } from '../engine/secrets/mask'
import { listen, withListenFlags, type ListenFlags } from './listen'
import { addNames, optionsFrom, withLoadFlags, WORKING_FOLDER, type LoadFlags } from './loading'
import { printFailure } from './terminal'

export interface RedactFlags {
  redact?: string[]
}

export function withRedactFlag(command: Command): Command {
  return command.option(
    '--redact <names>',
    'the names whose values are left out, with commas, in place of the default list',
    addNames,
  )
}

class ReportingRecorder extends FileRecorder {
  override async record(exchange: Exchange): Promise<HttpReply> {
    const reply = await super.record(exchange)
    console.log(
      maskSecrets(`Recorded ${exchange.request.method} ${exchange.request.path} (${reply.status})`, [exchange]),
    )
    return reply
  }
}

export function addRecord(program: Command): void {
  withLoadFlags(withRedactFlag(withListenFlags(program.command('record'))))
    .description('forward requests to a real service, and add its answers to a mock file')
    .argument('<upstream>', 'the base URL of the service')
    .requiredOption('-o, --output <file>', 'the mock file; what it already answers is not forwarded')
    .action(async (upstream: string, flags: LoadFlags & ListenFlags & RedactFlags & { output: string }) => {
      if (!/^https?:\/\//i.test(upstream) || !URL.canParse(upstream))
        throw new Error(`"${upstream}" is no URL such as https://api.example.test`)
      const record = resolve(flags.output)
      const options = await optionsFrom(flags)
      const features = standardFeatures((path, setup) => new ReportingRecorder(path, { ...setup.options, upstream }))
      const platform = { ...nodePlatform, features, ignoresOrigins: true }
      const instance = await new MockInstance(
        [],
        { ...options, record, redact: flags.redact, limits: { journalEntries: 0, ...options.limits } },
        platform,
        WORKING_FOLDER,
      ).ready()
      instance.emitter.on('failure', printFailure)
      console.log(`Recording ${upstream} in ${flags.output}. Send requests to ${await listen(() => instance, flags)}`)
    })
}
