import type { GatewayHealth, Migration, ProviderCheck } from '@carpin/core'
import { api } from './api.ts'
import { storageChart } from './chart.ts'
import { type Child, h, show } from './dom.ts'
import { count, size, when } from './format.ts'
import { action, aside, badge, card, code, empty, errorLine, table, toast, type View } from './parts.ts'
import type { Health } from './replies.ts'

function providerRow(provider: Health['providers'][number]): Child[][] {
  const { name, type, bytes, copies, audits, state: health, lastError } = provider
  const check = async (): Promise<void> => {
    const { ok, steps } = await api<ProviderCheck>('POST', `dashboard/providers/${encodeURIComponent(name)}/check`)
    toast(ok ? `${name} answers, and takes the credentials.` : `${name}: ${steps.map((step) => step.detail).join(' ')}`)
  }
  // Its word for a copy is shown as good only while the audits bear it out.
  const states = Object.entries(copies).map(([state, amount]) =>
    badge(state === 'pinned' && health !== 'healthy' ? 'unproved' : state, `${count(amount)} ${state}`),
  )
  const unaudited =
    (copies.pinned ?? 0) + (audits.lost ?? 0) - Object.values(audits).reduce((sum, amount) => sum + amount, 0)
  const verdicts = Object.entries({ ...audits, 'not audited': unaudited }).filter(([, amount]) => amount > 0)
  return [
    [name, type !== name && aside(type)],
    [
      badge(health),
      aside(verdicts.map(([verdict, amount]) => `${count(amount)} ${verdict}`).join(', ')),
      errorLine(lastError),
    ],
    [h('div', { class: 'buttons' }, ...states), states.length === 0 && aside('none yet')],
    [size(bytes)],
    [action('Check', `check ${name}`, check)],
  ]
}

function gatewayRow({ gateway, provider, state, successes, failures, latencyMs, lastError }: GatewayHealth): Child[][] {
  return [
    [gateway, provider !== undefined && aside(`${provider}'s own`)],
    [badge(state, state === 'unknown' ? 'not used yet' : undefined), state !== 'healthy' && errorLine(lastError)],
    [`${count(successes)} of ${count(successes + failures)}`],
    [latencyMs === undefined ? '–' : `${count(Math.round(latencyMs))} ms`],
  ]
}

function migrationRow(migration: Migration): Child[][] {
  const { source, targets, state, running, pins, bytes, bytesPerSecond, secondsLeft, updated, error } = migration
  const pace = [
    bytesPerSecond && `${size(bytesPerSecond)}/s`,
    secondsLeft && `ends ${when(Date.now() + secondsLeft * 1000)}`,
  ]
  const done = `${count(pins.arrived)} of ${count(pins.total, 'pin')}, ${size(bytes.arrived)}${pins.failed ? `, ${count(pins.failed)} failed` : ''}`
  return [
    [`${source.name} → ${targets.join(', ')}`, aside(running ? pace.filter(Boolean).join(' · ') : when(updated))],
    [badge(state), errorLine(error)],
    [
      h('progress', { max: Math.max(1, pins.total), value: pins.arrived, 'aria-label': 'Pins that have arrived' }),
      aside(done),
    ],
  ]
}

export function healthView(): View {
  const element = h('div', { class: 'stack' })
  return {
    element,
    async refresh() {
      const { providers, gateways, store, lostCars, history, migrations } = await api<Health>('GET', 'dashboard/health')
      const limit = store.limit === undefined ? '' : `, of at most ${size(store.limit)}`
      show(
        element,
        h('h1', { class: 'unseen' }, 'Health'),
        card(
          'Providers',
          providers.length > 0
            ? table(['Provider', 'State', 'Copies', 'Holds', 'Credentials'], providers.map(providerRow))
            : empty('No provider is set up', 'Run ', code('carpin provider add NAME'), ', then restart the server.'),
        ),
        card(
          'Storage',
          history.length > 1
            ? storageChart(history)
            : empty('No history yet', 'A running server or worker notes the storage in use every hour.'),
          aside(`The store has ${count(store.cars, 'CAR')}: ${size(store.bytes)}${limit}.`),
          lostCars > 0 && errorLine(`It has lost ${count(lostCars, 'CAR')}. Run "carpin audit --repair".`),
        ),
        card(
          'Migrations',
          migrations.length > 0
            ? table(['Migration', 'State', 'Arrived'], migrations.map(migrationRow))
            : empty(
                'No migration has run',
                'To move an account with every CID intact, run ',
                code('carpin migrate --from a --to b'),
                '.',
              ),
        ),
        card(
          'Gateways',
          gateways.length > 0
            ? table(['Gateway', 'State', 'Good answers', 'Wait'], gateways.map(gatewayRow))
            : empty(
                'No gateway is set up',
                'Content is read from the store and the providers alone. Add some under ',
                code('gateways'),
                ' in the configuration.',
              ),
        ),
      )
      return migrations.some(({ running }) => running)
    },
  }
}
