import { call } from '../api'

// `next build` renders this page once, from the mock file.
export default async function About() {
  return <h1>We are open {await call('/opening-hours')}</h1>
}
