import ts from 'typescript'

const FILE_TYPES = 'src/formats/mapping/file-types.ts'
const MAPPING_TYPES = 'src/formats/mapping/types.ts'
const PIPELINE_TYPES = 'src/formats/steps/types.ts'
const EXTENSIBLE = new Set(['GeneratorSettings', 'BuilderSettings', 'PipelineProcessor'])

/** The JSON Schema of mock files and pipelines, derived from the public types and their comments. */
export function buildSchema(program) {
  const checker = program.getTypeChecker()
  const definitions = {}
  const exported = (file, name) =>
    checker.getDeclaredTypeOfSymbol(
      checker
        .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
        .find((symbol) => symbol.name === name),
    )
  const is = (type, flags) => (type.flags & flags) !== 0
  const isObject = (type) => is(type, ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !checker.isArrayType(type)
  const typeOf = (property) => checker.getNonNullableType(checker.getTypeOfSymbol(property))
  // A function, a RegExp, bytes or a stream, which no file can hold.
  const isCode = (type) =>
    type.getCallSignatures().length > 0 ||
    (!checker.isArrayType(type) && !type.getStringIndexType() && fileOf(type.symbol).includes('node_modules'))
  const propertiesOf = (type) =>
    checker
      .getPropertiesOfType(type)
      .filter((property) => !is(typeOf(property), ts.TypeFlags.Never) && !isCode(typeOf(property)))
  const isOptional = (property) => is(property, ts.SymbolFlags.Optional)
  const fileOf = (symbol) => symbol?.declarations?.[0]?.getSourceFile().fileName ?? ''

  const response = exported(MAPPING_TYPES, 'MockResponse')

  function convert(type) {
    // TypeScript forgets the name of a union that it joins with another type.
    if (type !== response && type.isUnion() && type.types.includes(response.types[0])) return convert(response)
    const symbol = type.aliasSymbol ?? type.symbol
    const isNamed = !type.aliasTypeArguments && fileOf(symbol).endsWith('types.ts') && !symbol.name.startsWith('__')
    const name = isNamed
      ? symbol.name
      : type.aliasSymbol?.name === 'OneOf' &&
        type.aliasTypeArguments[0].aliasSymbol === undefined &&
        type.aliasTypeArguments[0].symbol.name.replace('__type', '')
    if (!name) return inline(type)
    if (!(name in definitions)) {
      const definition = Object.assign((definitions[name] = {}), inline(type))
      // A bare name may be that of an extension, which the schema cannot know.
      if (EXTENSIBLE.has(name)) definition.anyOf.push({ type: 'string' })
    }
    return { $ref: `#/definitions/${name}` }
  }

  function inline(type) {
    if (is(type, ts.TypeFlags.Unknown)) return {}
    if (is(type, ts.TypeFlags.NonPrimitive)) return { type: 'object' }
    if (checker.isArrayType(type)) return { type: 'array', items: convert(checker.getTypeArguments(type)[0]) }
    return isObject(type) ? object([type]) : union(type.isUnion() ? type.types : [type])
  }

  function union(all) {
    const members = all.filter((member) => !isCode(member))
    const has = (flags) => members.some((member) => is(member, flags))
    // In a file any scalar counts as the text that was typed.
    const types = has(ts.TypeFlags.String)
      ? ['string', 'number', 'boolean']
      : [has(ts.TypeFlags.Number) && 'integer', has(ts.TypeFlags.BooleanLike) && 'boolean'].filter(Boolean)
    const literals = members.filter((member) => member.isStringLiteral()).map(({ value }) => value)
    const groups = new Map()
    for (const member of members.filter(isObject)) {
      const shape = checker.getPropertiesOfType(member).every(isOptional)
        ? checker
            .getPropertiesOfType(member)
            .map(({ name }) => name)
            .sort()
            .join()
        : member
      groups.set(shape, [...(groups.get(shape) ?? []), member])
    }
    const choices = [
      types.length > 0 && { type: types },
      literals.length > 0 && { enum: literals },
      has(ts.TypeFlags.TemplateLiteral) && { type: 'string', pattern: '^\\d+$|\\{\\{' },
      ...members.filter((member) => checker.isArrayType(member)).map(convert),
      ...[...groups.values()].map((group) => (group.length === 1 ? convert(group[0]) : object(group))),
    ].filter(Boolean)
    return choices.length === 1 ? choices[0] : { anyOf: choices }
  }

  /** `variants` have the same keys, of which each allows only some: they become one object, which editors complete best. */
  function object(variants) {
    const all = new Map(variants.flatMap(propertiesOf).map((property) => [property.name, property]))
    const exclusive = [...all.keys()].filter(
      (name) => !variants.every((variant) => propertiesOf(variant).some((property) => property.name === name)),
    )
    const pairs = exclusive.flatMap((first, index) =>
      exclusive.slice(index + 1).map((second) => ({ required: [first, second] })),
    )
    const required = [...all.values()].filter((property) => !isOptional(property)).map(({ name }) => name)
    const values = checker.getIndexTypeOfType(variants[0], ts.IndexKind.String)
    // Regurgitator ignores a setting that it does not know, and real files have some.
    const isOpen = [...all.values()].some(
      (property) =>
        fileOf(property).endsWith(PIPELINE_TYPES) &&
        property.declarations[0].kind === ts.SyntaxKind.PropertySignature &&
        !/(Settings|Operands)$/.test(property.declarations[0].parent.name?.text ?? ''),
    )
    return {
      type: 'object',
      ...(all.size > 0 && {
        properties: Object.fromEntries([...all].map(([name, property]) => [name, propertySchema(property)])),
        patternProperties: { '^(x-|\\$schema$)': {} },
      }),
      ...(required.length > 0 && { required }),
      ...(pairs.length > 0 && { not: { anyOf: pairs } }),
      additionalProperties: values
        ? is(values, ts.TypeFlags.Unknown) || orNull(convert(checker.getNonNullableType(values)))
        : isOpen,
    }
  }

  function propertySchema(property) {
    const declared = checker.getTypeOfSymbol(property)
    const description = ts.displayPartsToString(property.getDocumentationComment(checker)).replace(/\s*\n\s*/g, ' ')
    if (is(declared, ts.TypeFlags.Unknown)) return { description }
    const allowsNull =
      isOptional(property) || (declared.isUnion() && declared.types.some((member) => is(member, ts.TypeFlags.Null)))
    const schema = convert(typeOf(property))
    return {
      ...(description && { description }),
      ...(allowsNull ? orNull(schema) : schema.$ref ? { allOf: [schema] } : schema),
    }
  }

  function orNull(schema) {
    if (schema.type && !schema.pattern && !schema.not) return { ...schema, type: [schema.type, 'null'].flat() }
    return Object.keys(schema).length === 0 ? schema : { anyOf: [...(schema.anyOf ?? [schema]), { type: 'null' }] }
  }

  const [mockFile, step] = [exported(FILE_TYPES, 'MockFile'), exported(PIPELINE_TYPES, 'PipelineStep')].map(convert)
  const stepNames = checker.getPropertiesOfType(exported(PIPELINE_TYPES, 'StepSettings')).map(({ name }) => name)
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'A mockweave mock file, or a pipeline',
    if: { anyOf: ['kind', ...stepNames].map((name) => ({ type: 'object', required: [name] })) },
    // oxlint-disable-next-line unicorn/no-thenable -- a keyword of JSON Schema
    then: step,
    else: mockFile,
    definitions,
  }
}
