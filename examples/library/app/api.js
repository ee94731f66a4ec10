const API = process.env.NEXT_PUBLIC_API ?? 'https://api.library.test'

export async function call(path, init) {
  return (await fetch(`${API}/v1${path}`, init)).json()
}
