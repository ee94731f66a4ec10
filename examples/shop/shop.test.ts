import { setupMockServer } from 'mockweave'
import { expect, test } from 'vitest'
import { checkout } from './shop'

const mocks = setupMockServer('mocks.yml')

test('orders a product, with shipping from the SOAP service', async () => {
  const order = await checkout('T-1', 2, 'FR', 'token')

  expect(order.total).toBe(58)
  expect(mocks).toHaveReceived({ method: 'POST', path: '/rates', xpath: { '//c:Grams': 1800 } })
  expect(mocks).toHaveReceived({ method: 'POST', path: '/orders', json: { lines: [{ sku: 'T-1', quantity: 2 }] } })
})

test('passes on a SOAP fault, and orders nothing', async () => {
  await expect(checkout('T-1', 1, 'AQ', 'token')).rejects.toThrow('We do not ship to AQ')
  expect(mocks).not.toHaveReceived('POST /orders')
})

test('needs a token', async () => {
  await expect(checkout('T-1', 1, 'FR')).rejects.toThrow('401')
})

test('rides out a short outage', async () => {
  mocks.use({ request: 'GET /products/:sku', times: 2, response: { status: 503 } })

  await checkout('T-1', 1, 'FR', 'token')
  expect(mocks).toHaveReceived('GET /products/T-1', { times: 3 })
})
