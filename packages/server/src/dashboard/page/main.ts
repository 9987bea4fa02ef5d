// Signs in, shows the view that the address names, and keeps it fresh.
import type { Scope, Token } from '@carpin/core'
import { ApiError, api, session } from './api.ts'
import { byId, h, show } from './dom.ts'
import { healthView } from './health-view.ts'
import { action, aside, card, code, type View } from './parts.ts'
import { pinsView } from './pins-view.ts'
import { tokensView } from './tokens-view.ts'

interface Caller {
  scopes: Scope[]
  requiresToken: boolean
  token?: Token
}

const pauseMs = { busy: 1000, idle: 5000 }
let views: Record<string, View> | undefined
let timer: ReturnType<typeof setTimeout> | undefined
let isRefreshing = false
let isStale = false

function showAccount(name = 'admin'): void {
  const signOut = (): void => {
    session.signOut()
    location.reload()
  }
  show(byId('account'), ...(session.token() ? [aside(name), action('Sign out', 'sign out', signOut)] : []))
}

function viewsFor({ scopes, requiresToken, token }: Caller): Record<string, View> {
  const isAdmin = scopes.includes('admin')
  showAccount(token?.name)
  return {
    Pins: pinsView(isAdmin || scopes.includes('pin')),
    ...(isAdmin && { Health: healthView(), Tokens: tokensView(!requiresToken, showAccount) }),
  }
}

function askForToken(refusal: string | undefined): void {
  session.signOut()
  const input = h('input', { type: 'password', required: true, autocomplete: 'off', pattern: '\\s*[!-~]+\\s*' })
  const onsubmit = (event: Event): void => {
    event.preventDefault()
    session.signIn(input.value.trim())
    void refresh()
  }
  const form = h(
    'form',
    { class: 'fields', onsubmit },
    h('label', {}, 'Token', input),
    h('button', { class: 'primary' }, 'Sign in'),
  )
  const advice = aside('Ask whoever runs this server for one, or run ', code('carpin token create NAME'), ' there.')
  const error = refusal !== undefined && h('p', { class: 'error', role: 'alert' }, refusal)
  byId('main').replaceChildren(h('div', { class: 'narrow' }, card('Sign in', form, error, advice)))
  input.focus()
}

function currentView(all: Record<string, View>): View | undefined {
  const names = Object.keys(all)
  const current = names.find((name) => location.hash === `#${name.toLowerCase()}`) ?? 'Pins'
  const tab = (name: string): HTMLElement =>
    h('a', { href: `#${name.toLowerCase()}`, 'aria-current': name === current && 'page', 'data-focus': name }, name)
  show(byId('tabs'), ...names.map(tab))
  const view = all[current]
  if (view && !view.element.isConnected) byId('main').replaceChildren(view.element)
  return view
}

/** One at a time, so that an older answer never overwrites a newer one. */
async function refresh(): Promise<void> {
  isStale = isRefreshing
  if (isRefreshing) return
  isRefreshing = true
  clearTimeout(timer)
  const banner = byId('banner')
  let pause: number | undefined = pauseMs.idle
  try {
    views ??= viewsFor(await api<Caller>('GET', 'whoami'))
    if (await currentView(views)?.refresh()) pause = pauseMs.busy
    banner.hidden = true
  } catch (error) {
    const { message } = error as Error
    banner.textContent = `${message} Trying again…`
    banner.hidden = error instanceof ApiError && error.status === 401
    if (banner.hidden) {
      pause = undefined
      // Views that were built for another caller would go on listening to the window.
      if (views) location.reload()
      else askForToken(session.token() ? message : undefined)
    }
  }
  isRefreshing = false
  if (pause && (isStale || !document.hidden)) timer = setTimeout(refresh, isStale ? 0 : pause)
}

addEventListener('hashchange', () => {
  if (views) currentView(views)
  void refresh()
})
addEventListener('carpin-refresh', refresh)
document.addEventListener('visibilitychange', () => views && !document.hidden && refresh())
void refresh()
