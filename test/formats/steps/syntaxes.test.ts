import fc from 'fast-check'
import { expect, test } from 'vitest'
import { stringify } from 'yaml'
import { load, loadError } from '../../support/project'

test.each([
  ['a.yml', 'sequence:\n steps:\n - create-respons:\n    value: a', /a.yml:3:4[^]*Did you mean "create-response"/],
  ['a.json', '{ "kind": "sequence", "steps": [\n  { "kind": "nope" }] }', /a.json:2:13[^]*Unknown step "nope"/],
  ['a.xml', '<sequence>\n  <nope/>\n</sequence>', /a.xml:2:3[^]*Unknown step "nope"/],
  ['a.yml', 'create-parameter:\n name: a\n value: b\n type: INT', /a.yml:4:8[^]*Unknown type/],
  ['a.xml', '<create-parameter name="a" value="b"\n type="INT"/>', /a.xml:2:[^]*Unknown type/],
  ['a.xml', '\n\n<create-response value="a">b</create-response>', /a.xml:3:1[^]*"value" is given twice/],
  ['a.xml', '<create-response value="a" processors="b">\n<size-processor/></create-response>', /a.xml:2:1[^]*twice/],
  ['a.xml', '<decision><steps/><rules>\n<rule step="x"/></rules></decision>', /a.xml:2:[^]*no step with the id "x"/],
  ['a.xml', '<sequence>\n<a></sequence>', /a.xml:2:[^]*Invalid XML/],
])('a fault in %s has its position: %j', async (name, text, message) => {
  expect(await loadError({ [name]: text })).toMatch(message)
})

test.each([
  ['a.yml', 'sequence:\n steps:\n - create-response: { id: r, source: x }'],
  ['a.json', '{ "kind": "sequence",\n"steps": [\n{ "kind": "create-response", "id": "r", "source": "x" }] }'],
  ['a.xml', '<sequence>\n\n<create-response id="r" source="x"/></sequence>'],
])('a step that fails in %s names its line', async (name, text) => {
  const { send } = await load({ [name]: text })
  await expect(send('GET /')).rejects.toThrow(`${name}:3  create-response "r" failed`)
})

test.each(['007', '1.10', 'null', ''])('the YAML scalar "%s" is text as typed', async (value) => {
  const { text } = await load(`create-response:\n value: ${value}`)
  expect(await text('GET /')).toBe(value)
})

test('XML takes wrapper elements, namespaces and CDATA', async () => {
  const { text } = await load({
    'a.xml': `<rg:regurgitator-configuration xmlns:rg="http://core.regurgitator.emarte.com"
        xmlns:rge="http://extensions.regurgitator.emarte.com">
      <rge:xml-parameter name="x" source="request-payload:text" xpath="/n:a">
        <rge:namespaces><rge:namespace prefix="n" uri="urn:n"/></rge:namespaces>
        <rge:json-path-processor>$.b</rge:json-path-processor>
      </rge:xml-parameter>
      <rg:generate-parameter name="n"><rg:generator><rg:number-generator max="1"/></rg:generator></rg:generate-parameter>
      <rg:build-parameter name="x">
        <rg:builder><rge:freemarker-builder> <![CDATA[<\${x}\${n}>]]> </rge:freemarker-builder></rg:builder>
        <rg:processor><rg:substitute-processor token="0" replacement="!"/></rg:processor>
      </rg:build-parameter>
      <rg:decision>
        <rg:steps><rg:create-response id="a" source="x"/></rg:steps>
        <rg:rules>
          <rg:behaviour><rg:all-matches/></rg:behaviour>
          <rg:rule step="a"><rg:condition source="request-payload:text">
            <rge:contains-xpath namespaces="n=urn:n">/n:a</rge:contains-xpath>
          </rg:condition></rg:rule>
        </rg:rules>
      </rg:decision>
    </rg:regurgitator-configuration>`,
  })
  expect(await text('POST /', { body: '<a xmlns="urn:n">{"b":"c"}</a>' })).toBe('<c!>')
})

type Texts = Record<string, string>
type Node = { kind: string; settings: Texts; steps?: Node[]; processors?: Node[]; rules?: Rule[] }
type Rule = { step: string; conditions: Texts[] }

const toJson = ({ kind, settings, steps, processors, rules }: Node): object => ({
  kind,
  ...settings,
  steps: steps?.map(toJson),
  processors: processors?.map(toJson),
  rules,
})
const toYaml = ({ kind, settings, steps, processors, rules }: Node): object => ({
  [kind]: { ...settings, steps: steps?.map(toYaml), processors: processors?.map(toYaml), rules },
})

function element(name: string, attributes: Texts, children: string[] = []) {
  const escape = (text: string) => text.replace(/[<&"\n]/g, (character) => `&#${character.charCodeAt(0)};`)
  const pairs = Object.entries(attributes).map(([key, text]) => ` ${key}="${escape(text)}"`)
  return `<${name}${pairs.join('')}>${children.join('\n')}</${name}>`
}

function toXml({ kind, settings, steps = [], processors = [], rules }: Node): string {
  const children = [...steps, ...processors].map(toXml)
  if (!rules) return element(kind, settings, children)
  const { id, ...choice } = settings
  const ruleElements = rules.map(({ step, conditions }) =>
    element(
      'rule',
      { step },
      conditions.map((condition) => element('condition', condition)),
    ),
  )
  return element(kind, id ? { id } : {}, [element('steps', {}, children), element('rules', choice, ruleElements)])
}

test('one pipeline answers alike in the three syntaxes', async () => {
  const value = fc.constantFrom('007', '1.10', 'true', 'null', '1,,2', ' <a> & "b" ', 'é\nb', '', '-3')
  const name = fc.constantFrom('a', 'b')
  const processor = fc.constantFrom<Node>(
    { kind: 'size-processor', settings: {} },
    { kind: 'json-print-processor', settings: {} },
    { kind: 'substitute-processor', settings: { token: '\\d', replacement: '$0$0' } },
  )
  const parameter = fc.record({
    kind: fc.constant('create-parameter'),
    settings: fc.record({
      name,
      value,
      source: fc.constantFrom('a', 'missing', 'request-payload:text'),
      type: fc.constantFrom('STRING', 'LIST_OF_STRING', 'SET_OF_STRING'),
      merge: fc.constantFrom('REPLACE', 'LEAVE', 'CONCAT', 'REMOVE'),
    }),
    processors: fc.array(processor, { maxLength: 2 }),
  })
  const condition = fc
    .tuple(name, fc.constantFrom('equals', 'contains', 'matches'), value, fc.boolean())
    .map(([source, behaviour, operand, expected]) => ({ source, [behaviour]: operand, expectation: `${expected}` }))
  const behaviour = fc.constantFrom('first-match', 'first-match-onwards', 'all-matches')
  const stages = fc.array(fc.tuple(parameter, parameter, parameter, condition, behaviour), {
    minLength: 1,
    maxLength: 3,
  })
  const withId = (node: Node, id: string) => ({ ...node, settings: { ...node.settings, id } })

  const property = fc.asyncProperty(stages, value, async (generated, body) => {
    const steps = generated.flatMap(([first, yes, no, test, behaviour], index): Node[] => [
      first,
      {
        kind: 'decision',
        settings: { behaviour, 'default-step': `no${index}` },
        steps: [withId(yes, `yes${index}`), withId(no, `no${index}`)],
        rules: [{ step: `yes${index}`, conditions: [test] }],
      },
    ])
    steps.push(
      { kind: 'create-parameter', settings: { name: 'out', source: 'a', value: '-' } },
      { kind: 'create-parameter', settings: { name: 'out', source: 'b', value: '-', merge: 'CONCAT' } },
      { kind: 'create-response', settings: { source: 'out' } },
    )
    const root = { kind: 'regurgitator-configuration', settings: {}, steps }
    // The failsafe schema leaves 007 and true without quotes, as people write them.
    const yaml = stringify(toYaml(root), { schema: 'failsafe', aliasDuplicateObjects: false })
    const files = { 'a.yml': yaml, 'a.json': JSON.stringify(toJson(root)), 'a.xml': toXml(root) }
    const answers = []
    for (const entry of Object.keys(files)) answers.push(await (await load(files, { entry })).text('POST /', { body }))
    expect(answers).toEqual([expect.any(String), answers[0], answers[0]])
  })
  await fc.assert(property, { seed: 1, numRuns: 50 })
})
