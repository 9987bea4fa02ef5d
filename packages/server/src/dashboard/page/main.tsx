// Signs in, and shows the view that the address names.
import { render, type VNode } from 'preact'
import { span } from './format.ts'
import { HealthView } from './health-view.tsx'
import { Banner, Toast } from './messages.tsx'
import { Action, Aside, Card, Form, Loading } from './parts.tsx'
import { PinDialog } from './pin-dialog.tsx'
import { PinsView } from './pins-view.tsx'
import { place } from './place.ts'
import { keepWithin, refresh, usePolled } from './polling.ts'
import { type Caller, session, signIn, signOut } from './session.ts'
import { useShared } from './shared.ts'
import { TokensView } from './tokens-view.tsx'

const Brand = (): VNode => (
  <a class="brand" href="#pins">
    <img src="dashboard/icon.svg" alt="" width="26" height="26" />
    carpin
  </a>
)

function SignIn({ refusal }: { refusal: string }): VNode {
  return (
    <>
      <header class="top">
        <Brand />
      </header>
      <main class="narrow">
        <Card title="Sign in">
          <Form verb="Sign in" work={({ secret = '' }) => signIn(secret)}>
            <label>
              Token
              <input name="secret" type="password" required pattern="\s*[!-~]+\s*" ref={(input) => input?.focus()} />
            </label>
          </Form>
          {refusal && (
            <p class="error" role="alert">
              {refusal}
            </p>
          )}
          <Aside>
            Ask whoever runs this server for one. If that is you, run{' '}
            <code>carpin token create NAME --scopes admin</code> there.
          </Aside>
        </Card>
      </main>
    </>
  )
}

function viewsFor(caller: Caller): Record<string, VNode> {
  const pins = { Pins: <PinsView canPin={canPin(caller)} /> }
  return caller.scopes.includes('admin')
    ? { ...pins, Health: <HealthView />, Tokens: <TokensView caller={caller} /> }
    : pins
}

const canPin = ({ scopes }: Caller): boolean => scopes.includes('pin') || scopes.includes('admin')

function Dashboard({ hasSecret }: { hasSecret: boolean }): VNode {
  const { reply: caller } = usePolled<Caller>('whoami', () => 'settled')
  const { view, pin } = useShared(place)
  const views = caller ? viewsFor(caller) : {}
  const current = Object.keys(views).find((name) => name.toLowerCase() === view) ?? 'Pins'
  const pause = keepWithin(caller?.token?.rate)
  const dialog = caller && pin && <PinDialog id={pin} canPin={canPin(caller)} />
  return (
    <>
      <header class="top">
        <Brand />
        <nav aria-label="Sections">
          {Object.keys(views).map((name) => (
            <a href={`#${name.toLowerCase()}`} aria-current={name === current ? 'page' : undefined}>
              {name}
            </a>
          ))}
        </nav>
        {hasSecret && (
          <div class="account">
            <Aside>{caller && (caller.token?.name ?? 'admin')}</Aside>
            <Action work={signOut}>Sign out</Action>
          </div>
        )}
      </header>
      {!dialog && <Banner />}
      <main class="stack" tabIndex={-1}>
        <h1 class="unseen">{current}</h1>
        {pause && (
          <Aside>
            To spare this token's rate, the page reads the server {span(pause) ? `every ${span(pause)}` : 'less often'}.{' '}
            <Action kind="link" work={refresh}>
              Refresh
            </Action>
          </Aside>
        )}
        {views[current] ?? <Loading />}
        {dialog}
      </main>
      {!dialog && <Toast />}
    </>
  )
}

function App(): VNode {
  const { secret, refusal } = useShared(session)
  return refusal === undefined ? <Dashboard hasSecret={secret !== undefined} /> : <SignIn refusal={refusal} />
}

/** The second click of a double click would act again, or land on whatever the first has put in its place. */
function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail < 2 || (event.target as Element).closest('label, input, select')) return
  event.preventDefault()
  event.stopPropagation()
}

addEventListener('click', ignoreSecondClick, { capture: true })
render(<App />, document.body)
