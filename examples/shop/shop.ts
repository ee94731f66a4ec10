interface Product {
  sku: string
  price: number
  grams: number
}

export interface Order {
  id: string
  total: number
}

const API = 'https://api.shop.test'
const ATTEMPTS = 3

/** Prices a product with its shipping, and orders it. */
export async function checkout(sku: string, quantity: number, country: string, token?: string): Promise<Order> {
  const product = await callApi<Product>(`/products/${sku}`)
  const total = product.price * quantity + (await shippingPrice(country, product.grams * quantity))
  return callApi<Order>('/orders', {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
    body: JSON.stringify({ lines: [{ sku, quantity }], total }),
  })
}

async function callApi<T>(path: string, init?: RequestInit, attempt = 1): Promise<T> {
  const response = await fetch(API + path, init)
  if (response.status === 503 && attempt < ATTEMPTS) return callApi(path, init, attempt + 1)
  if (!response.ok) throw new Error(`${path} answered ${response.status}`)
  return response.json()
}

async function shippingPrice(country: string, grams: number): Promise<number> {
  const response = await fetch('https://soap.carrier.test/rates', {
    method: 'POST',
    headers: { 'content-type': 'text/xml' },
    body: `<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/" xmlns:c="urn:carrier">
      <soap:Body><c:GetRate><c:Country>${country}</c:Country><c:Grams>${grams}</c:Grams></c:GetRate></soap:Body>
    </soap:Envelope>`,
  })
  const xml = await response.text()
  const price = /<c:Price>(.*?)</.exec(xml)?.[1]
  if (price === undefined) throw new Error(/<faultstring>(.*?)</.exec(xml)?.[1])
  return Number(price)
}
