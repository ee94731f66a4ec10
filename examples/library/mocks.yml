mapping:
  - request: GET /v1/books
    response:
      json: [{ id: 1, title: Middlemarch }]
  - request: GET /v1/opening-hours
    response: { json: 9 to 5 }
  - request: GET /v1/reader
    response: { json: { name: Ada } }
  - request: GET /v1/news
    response: { json: No news }
  - request: POST /v1/loans
    response: { status: 201, json: { due: Friday } }
