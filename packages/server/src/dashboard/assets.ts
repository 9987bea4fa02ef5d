import { createHash } from 'node:crypto'
import type { Route } from '../http/route.ts'
import style from './page/app.css?text'
import icon from './page/icon.svg?text'
import html from './page/index.html?text'
import script from './page/main.tsx?browser'

/** Nothing from elsewhere, nothing inline, and no string may become markup. */
const policy = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ')

function asset(path: string, type: string, body: string): Route {
  const etag = `"${createHash('sha256').update(body).digest('base64url')}"`
  return {
    methods: ['GET', 'HEAD'],
    path,
    access: 'open',
    summary: path === '/' ? 'Open the dashboard' : 'A file of the dashboard',
    responses: { 200: type },
    handle(request, reply) {
      reply.headers({
        etag,
        'cache-control': 'no-cache',
        'content-security-policy': policy,
        'cross-origin-opener-policy': 'same-origin',
      })
      return request.headers['if-none-match'] === etag
        ? reply.code(304).send()
        : reply.type(`${type}; charset=utf-8`).send(body)
    },
  }
}

export const assetRoutes = [
  asset('/', 'text/html', html),
  asset('/dashboard/app.js', 'text/javascript', script),
  asset('/dashboard/app.css', 'text/css', style),
  asset('/dashboard/icon.svg', 'image/svg+xml', icon),
]
