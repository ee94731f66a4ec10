import { createRequire } from 'node:module'
import { callSites } from '../../basics/call-sites'
import type { Sender } from './sender'
import { noteSent, noteUnsent } from './unsent'

// undici gives no notice of a request while it waits in the queue of a `Pool`. By the time that it does, the test that sent
// the request may be over. So the `dispatch` that all its dispatchers share is wrapped, in each copy that shows itself.

interface Dispatcher {
  stats?: { queued?: number }
  dispatch(options: object, handler: object): boolean
}

const seenCopies = new WeakSet<object>()
/** By handler, which is the one object that a request has to itself. */
const queued = new WeakMap<object, Sender>()
let dispatching: { sender?: Sender; isCreated?: boolean } | undefined
let newSender: (() => Sender) | undefined

/** Returns the function that stops it. The wrappers stay, and then do nothing for new requests. */
export function watchQueues(senderNow: () => Sender): () => void {
  newSender = senderNow
  return () => void (newSender = undefined)
}

/** Call it when undici gives notice of a new request. It returns the sender, if the request has waited in a queue. */
export function senderFromQueue(request: object): Sender | undefined {
  if (!seenCopies.has(request.constructor)) wrapCopyOnTheStack()
  seenCopies.add(request.constructor)
  if (dispatching) dispatching.isCreated = true
  return dispatching?.sender
}

function wrapCopyOnTheStack(): void {
  const files = callSites(20).map((site) => site.getFileName() ?? '')
  // The copy in Node's own `fetch` has no file, and no limit of connections either.
  const file = files.find((name) => /[\\/]dispatcher-base\.js$/.test(name))
  const prototype: Dispatcher | undefined = file && createRequire(file)(file).prototype
  if (!prototype?.dispatch) return
  const { dispatch } = prototype
  prototype.dispatch = function (options, handler) {
    const outer = dispatching
    const own: typeof outer = (dispatching = { sender: queued.get(handler) ?? outer?.sender })
    queued.delete(handler)
    noteSent(handler)
    try {
      return dispatch.call(this, options, handler)
    } finally {
      dispatching = outer
      if (outer && own.isCreated) outer.isCreated = true
      if (!own.isCreated && this.stats?.queued && newSender) {
        queued.set(handler, own.sender ?? newSender())
        noteUnsent(handler, () => !this.stats?.queued)
      }
    }
  }
}
