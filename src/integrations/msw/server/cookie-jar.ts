import { CookieJar } from 'tough-cookie'

export const jar: CookieJar = new CookieJar()
