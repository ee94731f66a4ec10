import type {
  FieldNode,
  FragmentDefinitionNode,
  GraphQLCompositeType,
  GraphQLObjectType,
  GraphQLOutputType,
  SelectionSetNode,
} from 'graphql'
import { isJsonObject, own, stringifyJson, type Json, type JsonObject } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { suggest } from '../../basics/suggest'
import { fieldOf, fitsLeaf, isAbstract, isLeaf, isList, isNonNull, isObject, nullable } from './data/kinds'
import type { Runnable } from './service'
import type { Schema } from './types'

const shown = (value: Json): string => stringifyJson(value).slice(0, 80)

/** What is wrong with the outline of a response, by section 7 of the specification. */
export function faultsOfResponse(response: Json | undefined): string[] {
  if (!isJsonObject(response)) return ['the response must be a JSON object with "data" or "errors"']
  const { data = null, errors } = response
  const isError = (error: Json): boolean => isJsonObject(error) && typeof error.message === 'string'
  return [
    ...Object.keys(response)
      .filter((key) => !/^(data|errors|extensions)$/.test(key))
      .map((key) => `the response has "${key}", but may have only "data", "errors" and "extensions"`),
    ...(errors === undefined || (Array.isArray(errors) && errors.length > 0 && errors.every(isError))
      ? []
      : ['"errors" must be left out, or be a list of one or more objects with a "message"']),
    ...(data === null && errors === undefined ? ['a response without "data" must have "errors"'] : []),
  ]
}

/** Holds the `data` of a response to the selection of one operation. */
export class Conformance {
  readonly #fragments: Map<string, FragmentDefinitionNode>
  readonly #variables: Record<string, unknown>

  constructor(
    private readonly schema: Schema,
    private readonly runnable: Runnable,
    variables: JsonObject,
  ) {
    const fragments = runnable.document.definitions.filter(
      (node) => node.kind === 'FragmentDefinition',
    ) as FragmentDefinitionNode[]
    const defaults = (runnable.operation.variableDefinitions ?? []).flatMap(({ variable, defaultValue }) =>
      defaultValue ? [[variable.name.value, schema.library.valueFromASTUntyped(defaultValue)]] : [],
    )
    this.#fragments = new Map(fragments.map((node) => [node.name.value, node]))
    this.#variables = { ...Object.fromEntries(defaults), ...variables }
  }

  faultsOf(data: Json): string[] {
    const { operation, selectionSet } = this.runnable.operation
    return this.#ofValue(data, this.schema.schema.getRootType(operation)!, [selectionSet], 'data')
  }

  #ofValue(value: Json, declared: GraphQLOutputType, selections: readonly SelectionSetNode[], path: string): string[] {
    if (value === null) return isNonNull(declared) ? [`${path} is null, but its type is ${String(declared)}`] : []
    const type = nullable(declared)
    const misfit = [`${path} must be of the type ${String(declared)}, not ${shown(value)}`]
    if (isList(type))
      return Array.isArray(value)
        ? value.flatMap((item, index) => this.#ofValue(item, type.ofType, selections, `${path}.${index}`))
        : misfit
    if (isLeaf(type)) return fitsLeaf(type, value) ? [] : misfit
    if (!isJsonObject(value)) return misfit
    const types = isObject(type)
      ? [type]
      : this.schema.schema.getPossibleTypes(type as Exclude<GraphQLCompositeType, GraphQLObjectType>)
    const stated = types.filter(({ name }) => name === value.__typename)
    if (value.__typename !== undefined && stated.length === 0)
      return [
        `${path}.__typename must be ${types
          .slice(0, 10)
          .map(({ name }) => name)
          .join(' or ')}, not ${shown(value.__typename)}`,
      ]
    // Without `__typename`, it is enough that one type fits.
    let fewest: string[] | undefined
    for (const candidate of stated.length > 0 ? stated : types) {
      const faults = this.#ofObject(value, candidate, selections, path)
      if (!fewest || faults.length < fewest.length) fewest = faults
      if (fewest.length === 0) break
    }
    return fewest ?? misfit
  }

  #ofObject(
    value: JsonObject,
    type: GraphQLObjectType,
    selections: readonly SelectionSetNode[],
    path: string,
  ): string[] {
    const selected = new Map<string, FieldNode[]>()
    for (const selectionSet of selections) this.#collect(selectionSet, type, selected, new Set())
    const ofSelected = [...selected].flatMap(([key, nodes]): string[] => {
      const [given, name] = [own(value, key), nodes[0]!.name.value]
      if (given === undefined) return [`${path}.${key} is selected, but missing`]
      if (name === '__typename')
        return given === type.name ? [] : [`${path}.${key} must be ${type.name}, not ${shown(given)}`]
      const field = fieldOf(type, name)
      // What remains is introspection.
      return field
        ? this.#ofValue(
            given,
            field.type,
            nodes.flatMap(({ selectionSet }) => selectionSet ?? []),
            `${path}.${key}`,
          )
        : []
    })
    const ofOthers = Object.entries(value).flatMap(([key, given]) => {
      if (selected.has(key) || key === '__typename') return []
      const field = fieldOf(type, key)
      return field
        ? this.#ofValue(given, field.type, [], `${path}.${key}`)
        : `${path}.${key} is not a field of ${type.name}. ${suggest(key, Object.keys(type.getFields())) ?? ''}`.trim()
    })
    return [...ofSelected, ...ofOthers]
  }

  /** CollectFields of the specification. */
  #collect(
    { selections }: SelectionSetNode,
    type: GraphQLObjectType,
    found: Map<string, FieldNode[]>,
    visited: Set<string>,
  ): void {
    const { library, schema } = this.schema
    for (const selection of selections) {
      const isOn = (name: string): unknown => {
        const condition = selection.directives?.find((directive) => directive.name.value === name)?.arguments?.[0]
        return condition && library.valueFromASTUntyped(condition.value, this.#variables)
      }
      if (isOn('skip') === true || isOn('include') === false) continue
      if ('alias' in selection || selection.kind === 'Field') {
        const field = selection as FieldNode
        getOrCreate(found, (field.alias ?? field.name).value, (): FieldNode[] => []).push(field)
        continue
      }
      const name = 'name' in selection ? selection.name.value : undefined
      if (name !== undefined && (visited.has(name) || !visited.add(name))) continue
      const fragment = 'name' in selection ? this.#fragments.get(selection.name.value)! : selection
      const condition = fragment.typeCondition ? schema.getType(fragment.typeCondition.name.value)! : type
      if (condition === type || (isAbstract(condition) && schema.isSubType(condition, type)))
        this.#collect(fragment.selectionSet, type, found, visited)
    }
  }
}
