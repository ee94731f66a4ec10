import { LimitError } from '../basics/limits'
import type { Field } from '../load/field'
import type { FormatContext } from './format'

/** The context for a file that `reference` brings in, unless that makes a cycle or goes too deep. */
export function enterFile(path: string, reference: Field, context: FormatContext): FormatContext {
  const { files, limits } = context
  const chain = [...context.chain, files.system.realPath(path)]
  if (context.chain.includes(chain.at(-1)!))
    reference.fail(
      `These files bring each other in: ${chain.map((file) => files.nameOf(file)).join(' → ')}`,
      'Remove one of the references.',
    )
  if (context.chain.length > limits.includeDepth)
    reference.fail(new LimitError('The depth of included files', limits, 'includeDepth').message)
  return { ...context, chain }
}
