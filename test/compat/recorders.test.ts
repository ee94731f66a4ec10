import fs from 'node:fs'
import path from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'

let project: Consumer
beforeAll(async () => {
  const packages = `nock13@npm:nock@13 nock14@npm:nock@14
    @pollyjs/core@6 @pollyjs/adapter-node-http@6 @pollyjs/persister-fs@6`.split(/\s+/)
  project = await createConsumer({ from: ['fixtures/recorders'], packages })
})

test.for(['nock13', 'nock14', 'polly'])('what %s has recorded replays as the service answered', async (name) => {
  await project.succeed(`node record.cjs ${name}`)
  const [file] = fs
    .readdirSync(path.join(project.folder, name), { recursive: true })
    .filter((each) => /\.(json|har)$/.test(each))
  await project.succeed(`mockweave convert ${name}/${file} -o ${name}.yml`)
  for (const source of [name, `${name}.yml`])
    expect(await project.succeed(`node replay.cjs ${name} ${source}`)).toBe('12 answers agree\n')
})
