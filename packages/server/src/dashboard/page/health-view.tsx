import type { GatewayHealth, Migration } from '@carpin/core'
import type { VNode } from 'preact'
import { StorageChart } from './chart.tsx'
import { count, listed, size, when } from './format.ts'
import { Aside, Badge, Card, Empty, ErrorLine, Loading, type Row, Table } from './parts.tsx'
import { usePolled } from './polling.ts'
import { Providers } from './provider-health.tsx'
import type { Health } from './replies.ts'

function gatewayRow({ gateway, provider, state, successes, failures, latencyMs, lastError }: GatewayHealth): Row {
  const cells = [
    [gateway, provider !== undefined && <Aside>{provider}'s own</Aside>],
    [
      <Badge state={state}>{state === 'unknown' ? 'not used yet' : undefined}</Badge>,
      state !== 'healthy' && <ErrorLine text={lastError} />,
    ],
    `${count(successes)} of ${count(successes + failures)}`,
    latencyMs === undefined ? '–' : `${count(Math.round(latencyMs))} ms`,
  ]
  return { key: `${provider} ${gateway}`, cells }
}

function migrationRow(migration: Migration): Row {
  const { id, source, targets, state, running, pins, bytes, bytesPerSecond, secondsLeft, updated, error } = migration
  const pace = listed(
    bytesPerSecond && `${size(bytesPerSecond)}/s`,
    secondsLeft && `ends ${when(Date.now() + secondsLeft * 1000)}`,
  )
  const done = listed(
    `${count(pins.arrived)} of ${count(pins.total, 'pin')}`,
    size(bytes.arrived),
    pins.failed && `${count(pins.failed)} failed`,
  )
  const cells = [
    [`${source.name} → ${targets.join(', ')}`, <Aside>{running ? pace : when(updated)}</Aside>],
    [<Badge state={state} />, <ErrorLine text={error} />],
    [
      <progress max={Math.max(1, pins.total)} value={pins.arrived} aria-label="Pins that have arrived" />,
      <Aside>{done}</Aside>,
    ],
  ]
  return { key: id, cells }
}

export function HealthView(): VNode {
  const { reply } = usePolled<Health>('dashboard/health', ({ run, migrations }) =>
    run?.state === 'running' || migrations.some(({ running }) => running) ? 'busy' : 'idle',
  )
  if (!reply) return <Loading />
  const { providers, run, gateways, store, lostCars, history, migrations } = reply
  return (
    <>
      <Providers providers={providers} run={run} />
      <Card title="Storage">
        {history.length > 1 ? (
          <StorageChart points={history} />
        ) : (
          <Empty title="No history yet">A running server or worker notes the storage in use every hour.</Empty>
        )}
        <Aside>
          The store has {count(store.cars, 'CAR')}: {size(store.bytes)}
          {store.limit !== undefined && `, of at most ${size(store.limit)}`}.
        </Aside>
        {lostCars > 0 && <ErrorLine text={`It has lost ${count(lostCars, 'CAR')}. Choose "Repair everything".`} />}
      </Card>
      <Card title="Migrations">
        {migrations.length > 0 ? (
          <Table headings={['Migration', 'State', 'Arrived']} rows={migrations.map(migrationRow)} />
        ) : (
          <Empty title="No migration has run">
            To move an account with every CID intact, run <code>carpin migrate --from a --to b</code>.
          </Empty>
        )}
      </Card>
      <Card title="Gateways">
        {gateways.length > 0 ? (
          <Table headings={['Gateway', 'State', 'Good answers', 'Wait']} rows={gateways.map(gatewayRow)} />
        ) : (
          <Empty title="No gateway is set up">
            Content is read from the store and the providers alone. Add some under <code>gateways</code> in the
            configuration.
          </Empty>
        )}
      </Card>
    </>
  )
}
