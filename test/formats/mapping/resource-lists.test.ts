import { expect, onTestFinished, test, vi } from 'vitest'
import { load } from '../../support/project'

const BLOG = `
- resource: /posts
  data:
    - { id: 1, title: Blue Sky, views: 9, author: { name: Cy }, tags: [a, b] }
    - { id: 2, title: Grass, views: 10, author: { name: Ada }, tags: [b] }
    - { id: 3, title: Skylark, views: 100, author: { name: Bo }, tags: [] }
- resource: /posts/:postId/comments
  data: [{ id: 1, postId: 1 }, { id: 2, postId: 2 }, { id: 3, postId: 1 }]`

test.for([
  ['page=1', [1, 2, 3]],
  ['_=17', [1, 2, 3]],
  ['page=2&limit=2', [3]],
  ['page=2&per_page=1', [2]],
  ['page=3&pageSize=1', [3]],
  ['_page=1&_limit=2', [1, 2]],
  ['_start=1&_end=2', [2]],
  ['_sort=views&_order=desc', [3, 2, 1]],
  ['_sort=-title', [3, 2, 1]],
  ['sort=author.name', [2, 3, 1]],
  ['q=sky', [1, 3]],
  ['q=ada', [2]],
  ['title_like=SKY', [1, 3]],
  ['title_like=^sky', [3]],
  ['title_like=.*', []],
  ['views_gte=10', [2, 3]],
  ['views_gte=10&views_lte=99', [2]],
  ['id_ne=1&id_ne=3', [2]],
  ['author.name=Bo', [3]],
  ['tags=b', [1, 2]],
] as const)('?%s', async ([query, ids]) => {
  const { json } = await load(BLOG)
  expect((await json(`GET /posts?${query}`)).map(({ id }) => id)).toEqual(ids)
})

test('a name that is a field filters, and an unknown one filters and warns once', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const { json } = await load('resource: /notes\ndata: [{ id: 1, page: 7, q: a }, { id: 2, page: 1, q: ab }]')
  expect([await json('GET /notes?page=7'), await json('GET /notes?q=a')]).toMatchObject([[{ id: 1 }], [{ id: 1 }]])
  expect([await json('GET /notes?colour=red'), await json('GET /notes?colour=blue')]).toEqual([[], []])
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"colour"')]])
})

test('_embed adds children, or the parent', async () => {
  const { json, send } = await load(BLOG)
  expect((await json('GET /posts?_embed=comments')).map(({ comments }) => comments.length)).toEqual([2, 1, 0])
  expect((await json('GET /posts/2/comments/2?_embed=post')).post.title).toBe('Grass')
  expect((await send('GET /posts?_embed=likes')).status).toBe(400)
})

test('a nested resource holds only the items of its parent', async () => {
  const { json, send } = await load(BLOG)
  expect(await json('GET /posts/2/comments')).toEqual([{ id: 2, postId: 2 }])
  for (const method of ['GET', 'DELETE']) expect((await send(`${method} /posts/2/comments/1`)).status).toBe(404)
  expect(await json('POST /posts/3/comments', { json: { postId: 1 } })).toEqual({ id: 4, postId: 3 })
  expect(await json('PUT /posts/3/comments/4', { json: { text: 'a' } })).toEqual({ id: 4, postId: 3, text: 'a' })
  expect(await json('GET /posts/1/comments')).toHaveLength(2)
})

test('a parameter that is no parent changes nothing', async () => {
  const { json } = await load('resource: /:version/todos\ndata: [{ id: 1 }]')
  await json('POST /v1/todos', { json: {} })
  expect(await json('GET /v2/todos')).toEqual([{ id: 1 }, { id: 2 }])
})

test('list is the envelope', async () => {
  const { json } = await load(`
    resource: /a
    data: [{ id: 1 }, { id: 2 }, { id: 3 }]
    list: { data: '{{items}}', meta: ['{{total}}', '{{page}}', '{{pages}}', '{{path}}'] }`)
  expect(await json('GET /a?page=2&limit=2')).toEqual({ data: [{ id: 3 }], meta: [3, 2, 2, '/a'] })
  expect((await json('GET /a')).meta).toEqual([3, 1, 1, '/a'])
})

test('a form adds an item, and the key may be nested', async () => {
  const { json } = await load('resource: /pods\nkey: meta.id\ndata: [{ meta: { id: 4 } }]')
  const added = { meta: { id: 5 }, name: 'é', tag: ['a', 'b'] }
  expect(await json('POST /pods', { body: new URLSearchParams('name=é&tag=a&tag=b') })).toEqual(added)
  expect(await json('GET /pods/5')).toEqual(added)
})
