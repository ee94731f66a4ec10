import { passesAll } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import type { Filler, FormatContext } from '../format'
import { Hit } from '../mapping/template-data'
import { suffixPattern, type PathPattern } from '../matching/path'
import { IS_SOCKET } from '../matching/socket'
import { withMethods } from '../matching/subjects'
import { answer, fillerOf, HAS_DOCUMENT } from './http'
import type { Service } from './service'
import { acceptSocket } from './socket'

const USUAL_PATH = '*/graphql'

/** Any path that ends in `/graphql`, under the base URL. A base URL that ends so is the endpoint itself. */
export function usualPath({ base }: FormatContext): PathPattern {
  const { target, checks } = base.everything()
  return { params: () => ({}), target, checks: [...checks, ...suffixPattern(USUAL_PATH, ['graphql'], false).checks] }
}

/** A schema at a path. */
export class Endpoint {
  readonly fill: Filler

  constructor(
    private readonly service: () => Service,
    private readonly pattern: PathPattern,
    private readonly field: Field,
    private readonly path: string = USUAL_PATH,
  ) {
    this.fill = fillerOf(service, (exchange) => passesAll(pattern.checks, exchange))
  }

  overHttp(): Route {
    const { target, checks } = this.pattern
    return {
      label: `GraphQL ${this.path}`,
      location: () => this.field.location(),
      ...withMethods(['POST', 'GET'], { target, checks: [...checks, HAS_DOCUMENT] }),
      claimsAssets: true,
      respond: (exchange) => answer(this.service(), this.#hitOf(exchange)),
    }
  }

  overSockets(): Route {
    const { target, checks } = this.pattern
    return {
      label: `socket ${this.path}`,
      location: () => this.field.location(),
      target,
      checks: [IS_SOCKET, ...checks],
      transport: 'websocket',
      claimsAssets: true,
      meta: { opensChannelsLater: true },
      respond: (exchange) => acceptSocket(this.service(), exchange, this.#hitOf),
    }
  }

  readonly #hitOf = (exchange: Exchange): Hit => new Hit(exchange, this.pattern.params, new Map())
}
