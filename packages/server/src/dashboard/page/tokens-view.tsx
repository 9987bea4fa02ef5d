import type { NewToken, Token } from '@carpin/core'
import type { VNode } from 'preact'
import { api } from './api.ts'
import { listed, size } from './format.ts'
import { say } from './messages.tsx'
import { Action, Aside, Badge, Card, CopyButton, Empty, Form, Loading, type Row, Table, Time } from './parts.tsx'
import { change, refresh, usePolled } from './polling.ts'
import { type Caller, newToken, session, signInWith } from './session.ts'
import { useShared } from './shared.ts'

/** The API takes a bare number for bytes or milliseconds, which nobody at a form means. */
const withUnit = (text: string | undefined, unit: string): string | undefined =>
  text !== undefined && /^[\d.]+$/.test(text) ? text + unit : text

const isActiveAdmin = ({ state, scopes }: Token): boolean => state === 'active' && scopes.includes('admin')

/** On an open server the first token locks it, so that one is an admin's that never expires, and this page signs in with it. */
function NewTokenForm({ isFirst }: { isFirst: boolean }): VNode {
  const created = useShared(newToken)
  async function create(fields: Record<string, string>, form: HTMLFormElement): Promise<void> {
    const { name, scope = 'admin', quota, rate, expiresIn } = fields
    const json = { name, scopes: [scope], quota: withUnit(quota, 'GB'), rate, expiresIn: withUnit(expiresIn, 'd') }
    // No other reply will ever hold the secret, so this one is waited for.
    const options = { json, timeoutSeconds: 3600 }
    const creating = isFirst
      ? signInWith(api<NewToken>('POST', 'tokens', options)).finally(refresh)
      : change<NewToken>('POST', 'tokens', options)
    newToken.set(await creating)
    form.reset()
  }
  return (
    <Card title="New token">
      {isFirst && (
        <p class="notice">
          This server takes callers with no token. The first token ends that for all of them, so it is an admin token
          that does not expire, and this page signs in with it.
        </p>
      )}
      <Form verb="Create token" work={create}>
        <label>
          Name
          <input name="name" required maxLength={100} placeholder="ci" />
        </label>
        {!isFirst && (
          <label class="wide">
            Scope
            <select name="scope">
              <option value="pin">pin: makes and sees its own pins</option>
              <option value="read">read: reads content, sees no pins</option>
              <option value="admin">admin: everything</option>
            </select>
          </label>
        )}
        <label>
          Quota (GB)
          <input name="quota" placeholder="10, or 500MB" />
        </label>
        <label>
          Rate limit
          <input name="rate" placeholder="600/m" />
        </label>
        {!isFirst && (
          <label>
            Expires in (days)
            <input name="expiresIn" placeholder="90, or 12h" />
          </label>
        )}
      </Form>
      <div role="status">
        {created && (
          <div class="notice buttons">
            <p class="grow">
              The secret of {created.name}. It is not shown again. <code>{created.secret}</code>
            </p>
            <CopyButton text={created.secret} label="Copy" />
            <Action work={() => newToken.set(undefined)}>Hide</Action>
          </div>
        )}
      </div>
    </Card>
  )
}

async function revoke({ id, name }: Token, caller: Caller): Promise<void> {
  // The list on the page may be some minutes old.
  const { tokens } = await change<{ tokens: Token[] }>('GET', 'tokens')
  if (caller.token && !tokens.some((other) => other.id !== id && isActiveAdmin(other))) {
    throw new Error(`${name} is the only admin token, and without it nobody could sign in here. Create another first.`)
  }
  const warning = caller.token?.id === id ? ' You are signed in with it.' : ''
  if (!confirm(`Revoke ${name}? It stops working at once. Its pins stay.${warning}`)) return
  await change('DELETE', `tokens/${id}`)
  say(`Revoked ${name}.`)
}

function rowOf(token: Token, caller: Caller): Row {
  const { id, name, scopes, state, used, quota, rate, expires, lastUsed } = token
  const title = (
    <>
      {name}
      <Aside>
        {listed(scopes.join(', '), rate, id === caller.token?.id && 'yours')} · <code>{id}</code>
      </Aside>
    </>
  )
  const standing = (
    <>
      <Badge state={state} />
      {state === 'active' && expires && (
        <Aside>
          expires <Time of={expires} />
        </Aside>
      )}
    </>
  )
  const usage = quota !== undefined && (
    <>
      <progress max={quota} value={used} aria-label="Quota used" />
      <Aside>{`${size(used)} of ${size(quota)}`}</Aside>
    </>
  )
  const action = state !== 'revoked' && (
    <Action kind="danger" work={() => revoke(token, caller)}>
      Revoke
    </Action>
  )
  return { key: id, cells: [title, standing, usage || size(used), lastUsed ? <Time of={lastUsed} /> : 'never', action] }
}

export function TokensView({ caller }: { caller: Caller }): VNode {
  const { reply } = usePolled<{ tokens: Token[] }>('tokens')
  const { secret } = useShared(session)
  const rows = reply?.tokens.map((token) => rowOf(token, caller))
  return (
    <>
      <NewTokenForm isFirst={!caller.requiresToken && !secret} />
      <Card title="Tokens">
        {!rows && <Loading />}
        {rows?.[0] && <Table headings={['Token', 'State', 'Packed size', 'Last used', '']} rows={rows} />}
        {rows?.length === 0 && (
          <Empty title="No tokens yet">
            Give one to each person or program. Each sees only its own pins, and can use <code>ipfs pin remote</code>.
          </Empty>
        )}
      </Card>
    </>
  )
}
