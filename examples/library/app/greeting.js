'use client'
import { useEffect, useState } from 'react'
import { call } from './api'

export function Greeting() {
  const [text, setText] = useState('')
  useEffect(() => {
    const fromOwnRoute = fetch('/api/reader').then((response) => response.json())
    Promise.all([fromOwnRoute, call('/news')]).then(([{ name }, news]) => setText(`Hello ${name}. ${news}`))
  }, [])
  return <h1>{text}</h1>
}
