interface Syntax {
  type: string
  start: number
  end: number
  [key: string]: unknown
}

export interface RewriteTarget {
  code: string
  program: unknown
  /** Set for Storybook's preview and for stories. */
  storybook?: { level: 'preview' | 'stories'; layerModule: string }
  /** The specifier to import for a path, if that names a mock source. */
  specifierOf(path: string, isCertain: boolean): string | undefined
}

const TAKES_A_SOURCE = /^(setupMockServer|setupMockWorker|loadMocks)$/

const isSyntax = (value: unknown): value is Syntax => typeof (value as Syntax | null)?.type === 'string'
const nameOf = (node: unknown): string =>
  isSyntax(node) ? String(node.name ?? node.value ?? nameOf(node.property)) : ''

/**
 * Turns the paths that a module passes to mockweave into imports, since a page has no disk, and sends the `mocks`
 * parameters of stories through the layer module. Every line keeps its number.
 */
export function rewriteSources({ code, program, storybook, specifierOf }: RewriteTarget): string | undefined {
  const edits: { start: number; end: number; text: string }[] = []
  const imports: string[] = []
  const importAs = (specifier: string): string => {
    const name = `__mockweave${imports.length}`
    imports.push(`import ${name} from ${JSON.stringify(specifier)}`)
    return name
  }

  const rewriteSource = (node: unknown, isCertain: boolean): void => {
    if (!isSyntax(node)) return
    if (node.type === 'ArrayExpression') for (const item of node.elements as unknown[]) rewriteSource(item, isCertain)
    const isPlainTemplate = node.type === 'TemplateLiteral' && (node.expressions as unknown[]).length === 0
    const path = isPlainTemplate
      ? code.slice(node.start + 1, node.end - 1)
      : node.type === 'Literal'
        ? node.value
        : undefined
    const specifier = typeof path === 'string' && specifierOf(path, isCertain)
    if (specifier) edits.push({ start: node.start, end: node.end, text: importAs(specifier) })
  }

  const rewriteOptions = (node: unknown): void => {
    if (isSyntax(node) && node.type === 'ObjectExpression')
      rewriteSource((node.properties as Syntax[]).find(({ key }) => nameOf(key) === 'contract')?.value, true)
  }

  const rewriteParameters = (node: unknown): void => {
    if (!storybook || !isSyntax(node) || node.type !== 'ObjectExpression') return
    const mocks = (node.properties as Syntax[]).find(({ key }) => nameOf(key) === 'mocks')
    const options = (node.properties as Syntax[]).find(({ key }) => nameOf(key) === 'mockOptions')
    if (!mocks && !(options && code.slice(options.start, options.end).includes('scenario'))) return
    rewriteSource(mocks?.value, true)
    const key = `mocks:${storybook.level}:${node.start}`
    edits.push(
      { start: node.start, end: node.start, text: `${importAs(storybook.layerModule)}("${key}", ` },
      { start: node.end, end: node.end, text: ')' },
    )
  }

  const visit = (node: unknown): void => {
    if (Array.isArray(node)) return node.forEach(visit)
    if (!isSyntax(node)) return
    const callee = node.type === 'CallExpression' ? nameOf(node.callee) : ''
    if (callee === 'use') for (const source of node.arguments as unknown[]) rewriteSource(source, false)
    if (TAKES_A_SOURCE.test(callee)) {
      const [source, options] = node.arguments as unknown[]
      rewriteSource(source, true)
      rewriteOptions(options)
    }
    if (storybook && node.type === 'Property' && nameOf(node.key) === 'mockOptions') rewriteOptions(node.value)
    if (node.type === 'Property' && nameOf(node.key) === 'parameters') rewriteParameters(node.value)
    if (node.type === 'VariableDeclarator' && nameOf(node.id) === 'parameters') rewriteParameters(node.init)
    if (node.type === 'AssignmentExpression' && nameOf(node.left) === 'parameters') rewriteParameters(node.right)
    Object.values(node).forEach(visit)
  }
  visit(program)
  if (edits.length === 0) return undefined
  const edited = edits
    .sort((a, b) => b.start - a.start)
    .reduce((text, { start, end, text: insert }) => text.slice(0, start) + insert + text.slice(end), code)
  return `${imports.join(';')};${edited}`
}

/**
 * Storybook merges parameters, so a story's `mocks` would replace its component's: each gets a key of its own.
 * On a docs page a story with mocks or a scenario of its own gets a frame, since requests from one page cannot be told apart.
 */
export const LAYER_MODULE = `export default function layer(key, { mocks, ...parameters }) {
  if (key.startsWith('mocks:preview')) return { ...parameters, [key]: mocks }
  const { docs } = parameters
  return { ...parameters, [key]: mocks, docs: { ...docs, story: { inline: false, iframeHeight: '320px', ...docs?.story } } }
}`
