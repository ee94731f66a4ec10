import { beforeAll, expect, test } from 'vitest'
import { createConsumer, nodeOf, type Consumer } from '../support/consumer'

const PACKAGES = `vitest@4 jest@30 axios@1 got@14 ky@1 undici@7 @aws-sdk/client-s3@3 stripe@17 openai@6 @octokit/rest@22
  @elastic/elasticsearch@8 @apollo/client@4 graphql@16 rxjs@7`.split(/\s+/)

const RUNNERS = {
  Vitest: 'node_modules/.bin/vitest run vitest.test',
  Jest: '--experimental-vm-modules node_modules/.bin/jest jest.test --transform={} --detectOpenHandles',
}

let project: Consumer
beforeAll(async () => {
  project = await createConsumer({ from: ['fixtures/clients'], packages: PACKAGES })
})

test.for([20, 24].flatMap((node) => Object.keys(RUNNERS).map((runner) => ({ node, runner }))))(
  'no SDK reaches its server under $runner on Node $node',
  async ({ node, runner }) => {
    const line = [nodeOf(node), ...RUNNERS[runner].split(' ')]
    const output = await project.succeed(line, { AWS_EC2_METADATA_DISABLED: 'true' })
    expect(output).toMatch(/Tests:? +78 passed/)
    expect(output).not.toMatch(/open handle|Unhandled/)
  },
)
