# yaml-language-server: $schema=../../dist/schema.json
parsing:
  XPath:
    operation: local-name(soap:Envelope/soap:Body/*)

mapping:
  # The catalogue and the orders: REST
  - request: GET https://api.shop.test/products/:sku
    response:
      json: { sku: '{{params.sku}}', name: Teapot, price: 24.5, grams: 900 }

  - name: place an order
    request:
      method: POST
      path: https://api.shop.test/orders
      headers: { Authorization: Bearer .+ }
    response:
      status: 201
      json: { id: '{{uuid}}', total: '{{json.total}}' }

  - request: POST https://api.shop.test/orders
    response:
      status: 401
      json: { error: Sign in first }

  # The carrier: SOAP
  - request:
      method: POST
      path: https://soap.carrier.test/rates
      content: { operation: GetRate }
    parsing:
      XPath: { country: //c:Country, grams: //c:Grams }
    response:
      content: rate.xml
