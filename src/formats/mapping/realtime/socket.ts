import { oneOf, valueCheck, type Check } from '../../../engine/check'
import type { Exchange } from '../../../engine/exchange'
import type { HeaderList } from '../../../engine/reply'
import type { Route } from '../../../engine/route'
import { ANYWHERE } from '../../../engine/target'
import type { Field } from '../../../load/field'
import { IS_SOCKET, offeredProtocols } from '../../matching/socket'
import { bodyChecks } from '../body-checks'
import type { MappingContext } from '../context'
import { compileCounter } from '../counter'
import { RECEIVE_KEYS, SOCKET_KEYS, SOCKET_RULE_KEYS } from '../keys'
import { compileRequest } from '../request'
import { compileChanges, stateChecks } from '../state'
import { Hit } from '../template-data'
import { Conversation, type Rule, type Turn } from './conversation'
import { compileClose, compileMessage } from './message'

export function compileSocket(entry: Field, context: MappingContext): Route {
  const { problems } = context
  problems.checkKeys(entry, SOCKET_KEYS)
  const { label, target, checks, params } = compileRequest(entry.require('socket'), context)
  const hitOf = (exchange: Exchange): Hit => new Hit(exchange, params, context.parsers)
  const name = entry.get('name')?.text() ?? label.replace(/^GET/, 'socket')
  const protocol = entry.get('protocol')?.text()
  const opening = compileTurn(entry, 'open', context, hitOf)
  const rules = problems.each(entry.get('messages')?.items(), (rule) => compileRule(rule, name, context, hitOf))
  const offers =
    protocol === undefined ? [] : [valueCheck({ name: 'protocol', read: offeredProtocols }, oneOf([protocol]))]
  return {
    label: name,
    location: () => entry.location(),
    target,
    checks: [IS_SOCKET, ...checks, ...offers, ...opening.checks],
    transport: 'websocket',
    claimsAssets: true,
    meta: { branches: rules },
    respond: (exchange) => {
      const turn = opening.take(exchange)
      // A browser gives up on a server that names none of those that it has offered.
      const chosen = protocol ?? offeredProtocols(exchange)[0]
      const headers: HeaderList = chosen ? [['sec-websocket-protocol', chosen]] : []
      return {
        status: 101,
        headers,
        converse: (client) => {
          const conversation = new Conversation(exchange, client, rules)
          conversation.play(turn)
          return conversation
        },
      }
    },
  }
}

function compileRule(
  entry: Field,
  socketName: string,
  context: MappingContext,
  hitOf: (exchange: Exchange) => Hit,
): Rule {
  context.problems.checkKeys(entry, SOCKET_RULE_KEYS)
  const receive = entry.get('receive')
  if (receive && !receive.isMap) receive.fail('"receive" must be a map', 'Write { body: text } or { json: ... }.')
  if (receive) context.problems.checkKeys(receive, RECEIVE_KEYS)
  const { checks, take } = compileTurn(entry, 'send', context, hitOf)
  return {
    label: entry.get('name')?.text() ?? `${socketName} receives ${receive?.jsonText() ?? 'anything'}`,
    location: () => entry.location(),
    target: ANYWHERE,
    checks: [...(receive ? bodyChecks(receive, context) : []), ...checks],
    respond: () => undefined,
    take,
  }
}

/** The keys that a socket and an entry of its `messages` share. */
function compileTurn(
  entry: Field,
  key: 'open' | 'send',
  context: MappingContext,
  hitOf: (exchange: Exchange) => Hit,
): { checks: Check[]; take(exchange: Exchange): Turn } {
  const messages = context.problems.each(entry.get(key)?.oneOrMany(), (message) =>
    compileMessage(message, context, false),
  )
  const close = compileClose(entry.get('close'), context)
  const changes = compileChanges(entry.get('set'), context)
  const { counter, checks } = compileCounter(entry, context, hitOf)
  return {
    checks: [...stateChecks(entry, context, hitOf), ...checks],
    take: (exchange) => {
      const hit = hitOf(exchange)
      if (counter) counter(hit).hits++
      if (changes) exchange.session.setState(changes(hit))
      return { messages: messages.map(({ data, delay }) => ({ data: data.render(hit), delay: delay(hit) })), close }
    },
  }
}
