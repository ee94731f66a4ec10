import Link from 'next/link'
import { redirect } from 'next/navigation'
import { call } from './api'
import { Greeting } from './greeting'

async function borrow(form) {
  'use server'
  const { due } = await call('/loans', { method: 'POST', body: JSON.stringify({ book: Number(form.get('book')) }) })
  redirect(`/?due=${due}`)
}

export default async function Shelf({ searchParams }) {
  const { due } = await searchParams
  const [books, hours] = await Promise.all([call('/books'), call('/opening-hours', { next: { revalidate: 600 } })])
  return (
    <main>
      <Greeting />
      <p>Open {hours}</p>
      {books.map(({ id, title }) => (
        <form key={id} action={borrow}>
          <button name="book" value={id}>
            Borrow {title}
          </button>
        </form>
      ))}
      {due && <p>Due {due}</p>}
      <Link href="/about">About</Link>
    </main>
  )
}
