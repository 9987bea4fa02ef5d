import type { NewToken, Token } from '@carpin/core'
import { api, send, session } from './api.ts'
import { type Child, h, show } from './dom.ts'
import { size, when } from './format.ts'
import { action, aside, badge, card, code, copyButton, empty, refreshSoon, table, toast, type View } from './parts.ts'

function tokenRow({ id, name, scopes, state, used, quota, rate, expires, lastUsed }: Token): Child[][] {
  const revoke = (): unknown =>
    confirm(`Revoke ${name}? It stops working at once. Its pins stay.`) && send('DELETE', `tokens/${id}`)
  return [
    [name, aside([scopes.join(', '), rate].filter(Boolean).join(' · '))],
    [badge(state), state === 'active' && expires !== undefined && aside(`expires ${when(expires)}`)],
    quota === undefined
      ? [size(used)]
      : [
          h('progress', { max: quota, value: used, 'aria-label': 'Quota used' }),
          aside(`${size(used)} of ${size(quota)}`),
        ],
    [lastUsed ? when(lastUsed) : 'never'],
    [state !== 'revoked' && action('Revoke', `revoke ${id}`, revoke, 'danger')],
  ]
}

/** On an open server the first token locks it, so that one is an admin's, and this page signs in with it. */
export function tokensView(isOpen: boolean, onSignIn: () => void): View {
  const [list, fresh] = [h('div'), h('div', { role: 'status' })]
  const field = (label: string, name: string, placeholder: string): HTMLElement =>
    h('label', {}, label, h('input', { name, placeholder, required: name === 'name', autocomplete: 'off' }))
  const scope = h('select', { name: 'scope' }, ...['pin', 'read', 'admin'].map((name) => h('option', {}, name)))
  const warning = h(
    'p',
    { class: 'notice' },
    'This server takes callers with no token. The first token ends that for all of them, so it is an admin token, and this page signs in with it.',
  )
  const setOpen = (open: boolean): void => {
    scope.value = open ? 'admin' : 'pin'
    scope.disabled = open
    warning.hidden = !open
  }

  async function create(): Promise<void> {
    const given = Object.fromEntries(
      [...new FormData(form)].filter(([name, value]) => value !== '' && name !== 'scope'),
    )
    const { name, secret } = await api<NewToken>('POST', 'tokens', {}, { ...given, scopes: [scope.value] })
    if (scope.disabled) {
      session.signIn(secret)
      onSignIn()
    }
    form.reset()
    setOpen(false)
    show(
      fresh,
      h(
        'div',
        { class: 'notice buttons' },
        h('p', { class: 'grow' }, `The secret of ${name}. It is not shown again. `, code(secret)),
        copyButton(secret, 'copy'),
      ),
    )
    refreshSoon()
  }
  const onsubmit = (event: Event): void => {
    event.preventDefault()
    create().catch((error: Error) => toast(error.message))
  }
  const form = h(
    'form',
    { class: 'fields', onsubmit },
    field('Name', 'name', 'ci'),
    h('label', {}, 'Scope', scope),
    field('Quota', 'quota', 'such as 10GB'),
    field('Rate limit', 'rate', 'such as 600/m'),
    field('Expires in', 'expiresIn', 'such as 90d'),
    h('button', { class: 'primary' }, 'Create token'),
  )
  setOpen(isOpen)

  return {
    element: h(
      'div',
      { class: 'stack' },
      h('h1', { class: 'unseen' }, 'Tokens'),
      card('New token', warning, form, fresh),
      card('Tokens', list),
    ),
    async refresh() {
      const { tokens } = await api<{ tokens: Token[] }>('GET', 'tokens')
      show(
        list,
        tokens.length > 0
          ? table(['Token', 'State', 'Pinned', 'Last used', 'Actions'], tokens.map(tokenRow))
          : empty(
              'No tokens yet',
              'Give one to each person or program. Each sees only its own pins, and can use ',
              code('ipfs pin remote'),
              '.',
            ),
      )
      return false
    },
  }
}
