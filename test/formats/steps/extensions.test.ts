import type { Extensions } from 'mockweave'
import { expect, test } from 'vitest'
import { load } from '../../support/project'
import { answer, ask, say, set, show } from './pipeline'

const extensions: Extensions = {
  steps: {
    repeat: (settings) => {
      const [times, steps] = [settings.integer('times'), settings.steps()]
      return async (message) => {
        for (let round = 0; round < times; round++) await steps(message)
      }
    },
    broken: () => () => Promise.reject(new Error('out of order')),
  },
  builders: { greeting: () => (message) => `hi ${message.get('x')}` },
  generators: { five: () => () => 5 },
  processors: { upper: () => (value) => String(value).toUpperCase() },
  conditions: {
    'starts-with': (settings) => {
      const start = settings.text('value')
      return (value) => String(value).startsWith(start)
    },
  },
  rulesBehaviours: { backwards: () => (_, all) => all.toReversed() },
  helpers: { twice: (text: string) => text + text },
}

test.each([
  ['step', [{ repeat: { times: 2, steps: [set('x', '!', { merge: 'CONCAT' })] } }, show('x')], 'jo!!'],
  ['builder', [{ 'build-parameter': { name: 'x', builder: 'greeting' } }, show('x')], 'hi jo'],
  ['generator', [{ 'generate-parameter': { name: 'x', generator: 'five' } }, show('x')], '5'],
  ['processor', [show('x', { processor: 'upper' })], 'JO'],
  ['condition', [ask({ source: 'x', 'starts-with': 'j' })], 'yes'],
  ['rules behaviour', [{ decision: { ...ask({ source: 'x', exists: true }).decision, behaviour: 'backwards' } }], 'no'],
  ['helper', [say('a', { processor: { 'handlebars-processor': { value: '{{twice value}}' } } })], 'aa'],
])('a %s of your own', async (_, steps, body) => {
  expect(await answer([set('x', 'jo'), ...steps], {}, { extensions })).toBe(body)
})

test('extensions are elements in XML', async () => {
  const xml = `<sequence>
    <repeat times="2"><generate-parameter name="x" merge="CONCAT"><five/></generate-parameter></repeat>
    <build-parameter name="x"><greeting/><upper/></build-parameter>
    <decision>
      <steps><create-response id="a" value="a"/><create-response id="b" source="x"/></steps>
      <rules>
        <behaviour><backwards/></behaviour>
        <rule step="a"><condition source="x"><starts-with>HI</starts-with></condition></rule>
      </rules>
    </decision>
  </sequence>`
  const { text } = await load({ 'config.xml': xml }, { extensions })
  expect(await text('GET /')).toBe('HI 55')
})

test('their faults name the step', async () => {
  await expect(answer([{ repeat: {} }], {}, { extensions })).rejects.toThrow('repeat needs "times"')
  await expect(answer(['broken'], {}, { extensions })).rejects.toThrow(/config.yml:\d+ +broken failed: out of order/)
})
