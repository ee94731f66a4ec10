import type { Channel } from '../../../engine/channel'
import type { Document } from '../../../load/document'
import { Field } from '../../../load/field'
import { createContext, type CompileOptions } from '../../compile-sources'
import { mappingContext } from '../index'
import { compileClose, compileMessage } from './message'

/** What `mocks.send` does to each channel. Its message is no template. */
export function compilePush(document: Document, options: CompileOptions): (channel: Channel) => void {
  const context = mappingContext(createContext(options))
  const field = new Field(document)
  const isCloseAlone = field.isMap && field.keys().join() === 'close'
  const message = isCloseAlone ? undefined : compileMessage(field, context, true, ['event', 'id', 'close'])
  const close = compileClose(field.get('close'), context)
  const [event, id] = ['event', 'id'].map((key) => field.get(key)?.text())
  context.problems.throwIfAny()
  return (channel) => {
    if ((event ?? id) !== undefined && channel.exchange.request.isSocket)
      field.fail('"event" and "id" are for an event stream')
    if (message) channel.push({ data: message.data.fixed!(), isJson: message.kind === 'json', event, id })
    if (close) channel.close(...close)
  }
}
