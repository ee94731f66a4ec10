import { andThen } from '../../basics/maybe-async'
import { getOrCreate, once } from '../../basics/once'
import { passesAll } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import type { FormatContext } from '../format'
import type { MappingContext } from '../mapping/context'
import { GRAPHQL_FILE_KEYS } from '../mapping/keys'
import { compilePath } from '../mapping/request'
import { readSchemaOrDocument } from '../read-mock-file'
import { GraphqlContract } from './contract'
import { Endpoint, usualPath } from './endpoint'
import { introspectionIn, isSchema } from './recognition'
import { buildSchema } from './schema/build'
import { Service } from './service'
import { compileSettings, NO_SETTINGS } from './settings'

/** The files of SDL that one load has met under one base URL. Together they are one schema. */
interface Group {
  roots: Field[]
  endpoint?: Endpoint
}

const groups = new WeakMap<FormatContext['store'], Map<string, Group>>()

/** A schema as a source. It is built once all its files have been read. */
export function compile(root: Field, context: FormatContext): Route[] {
  const { store, base } = context
  const byBase = getOrCreate(groups, store, () => new Map<string, Group>())
  const group: Group = introspectionIn(root)
    ? { roots: [] }
    : getOrCreate(byBase, `${base.origin}${base.prefix}`, () => ({ roots: [] }))
  const opensSockets = maySubscribe(root) && !group.roots.some(maySubscribe)
  group.roots.push(root)
  const routes: Route[] = []
  if (!group.endpoint) {
    const service = once(() => new Service(buildSchema(group.roots, context), NO_SETTINGS))
    context.finalChecks.push(() => void service())
    group.endpoint = new Endpoint(service, usualPath(context), root)
    context.fillers.push(group.endpoint.fill)
    routes.push(group.endpoint.overHttp())
  }
  return opensSockets ? [...routes, group.endpoint.overSockets()] : routes
}

/** Hosts must know of sockets before the schema is built, and a schema without subscriptions is spared their preparations. */
function maySubscribe(root: Field): boolean {
  const introspection = introspectionIn(root)
  return introspection
    ? introspection.get('subscriptionType') !== undefined
    : /\btype\s+Subscription\b|\bsubscription\s*:/.test(root.text())
}

/** The key `graphql` of a mock file. `bind` holds one of the file's own routes to the schema. */
export function compileGraphql(field: Field, context: MappingContext): { routes: Route[]; bind(route: Route): Route } {
  if (field.isMap) context.problems.checkKeys(field, GRAPHQL_FILE_KEYS)
  const files = field.isMap ? field.require('schema') : field
  const roots = files.oneOrMany().flatMap((file) => readSchemaFiles(file, context))
  if (roots.length === 0) files.fail('"schema" names no file')
  const schema = buildSchema(roots, context)
  const service = new Service(schema, compileSettings(field, schema, context))
  const path = field.get('path')
  const pattern = path ? compilePath(path.text(), path, context) : usualPath(context)
  const endpoint = new Endpoint(() => service, pattern, field, path?.text())
  context.fillers.push(endpoint.fill)

  const contract = new GraphqlContract([schema])
  const isHeld = (exchange: Exchange): boolean => passesAll(pattern.checks, exchange) && contract.covers(exchange)
  const bind = (route: Route): Route => ({
    ...route,
    respond: (exchange) =>
      andThen(route.respond(exchange), (reply) =>
        reply && !reply.kind && !route.meta?.isExempt && isHeld(exchange) ? contract.review(exchange, reply) : reply,
      ),
  })
  return {
    routes: [endpoint.overHttp(), ...(schema.schema.getSubscriptionType() ? [endpoint.overSockets()] : [])],
    bind,
  }
}

function readSchemaFiles(reference: Field, context: FormatContext): Field[] {
  const { files } = context
  const roots = readSchemaOrDocument(
    files.find(reference.text(), [reference.document.folder]) ?? files.referencedBy(reference),
    context,
  )
  if (!roots.every(isSchema))
    reference.fail(
      `${reference.text()} is not a GraphQL schema`,
      'Name a file that ends in .graphql, or an introspection result in JSON.',
    )
  return roots
}
