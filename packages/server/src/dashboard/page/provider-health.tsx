import type { ProviderCheck } from '@carpin/core'
import type { Backlog } from '@carpin/core/internal'
import type { VNode } from 'preact'
import { urlOf } from './api.ts'
import { count, explain, size, when } from './format.ts'
import { say } from './messages.tsx'
import { Action, Aside, Badge, Card, Empty, ErrorLine, longWait, type Row, Table, Time } from './parts.tsx'
import { change } from './polling.ts'
import type { AuditRun, ProviderHealth } from './replies.ts'

const copiesOf = (amount: number): string => count(amount, 'copy', 'copies')

/** Undefined for copies that are simply on their way. */
function troubleWith({ provider, state, copies, since, troubled, error = '' }: Backlog): string | undefined {
  const failure = state === 'removing' ? 'has not removed' : 'has not taken'
  if (troubled > 0) return `${provider} ${failure} ${copiesOf(troubled)}: ${explain(error)}`
  const wait = longWait(since)
  return wait && `${provider} has ${copiesOf(copies)} in the state ${state}, the oldest for ${wait}.`
}

/** A copy that a provider will not remove has no pin left to show it. */
export function BacklogNotices({ backlog }: { backlog: Backlog[] }): VNode | null {
  const notices = backlog.flatMap((one) => troubleWith(one) ?? [])
  if (notices.length === 0) return null
  return (
    <div class="notice">
      {notices.map((notice) => (
        <p>{notice}</p>
      ))}
    </div>
  )
}

async function check(name: string): Promise<void> {
  const { ok, steps } = await change<ProviderCheck>('POST', `dashboard/providers/${encodeURIComponent(name)}/check`)
  if (!ok) throw new Error(`${name}: ${explain(steps.flatMap(({ detail }) => detail ?? []).join(' '))}`)
  say(`${name} answers, and takes the credentials.`)
}

function Proof({ provider: { copies, audits, proved, backlog } }: { provider: ProviderHealth }): VNode {
  const { pinned = 0, lost = 0, failed = 0 } = copies
  const unreachable = audits.unreachable ?? 0
  const shares = [
    { amount: audits.held ?? 0, label: 'proved', state: 'held' },
    { amount: audits.retrievable ?? 0, label: 'proved by gateway', state: 'retrievable' },
    { amount: pinned - (proved?.copies ?? 0) - unreachable, label: 'only claimed', state: 'claimed' },
    { amount: unreachable, label: 'unreachable', state: 'unreachable' },
    { amount: lost, label: 'lost', state: 'lost' },
    { amount: failed, label: 'failed', state: 'failed' },
    ...backlog.map(({ state, copies, since }) => ({
      amount: copies,
      label: state,
      state: longWait(since) ? 'slow' : state,
    })),
  ].filter(({ amount }) => amount > 0)
  if (shares.length === 0) return <Aside>none yet</Aside>
  return (
    <>
      <div class="buttons">
        {shares.map(({ amount, label, state }) => (
          <Badge state={state}>{`${count(amount)} ${label}`}</Badge>
        ))}
      </div>
      {proved && (
        <Aside>
          Proved <Time of={proved.newest} />
          {when(proved.oldest) !== when(proved.newest) && (
            <>
              , the oldest <Time of={proved.oldest} />
            </>
          )}
        </Aside>
      )}
    </>
  )
}

function RunButtons({ provider, isOff }: { provider?: string; isOff: boolean }): VNode {
  const start = (repair: boolean): Promise<unknown> => change('POST', urlOf('dashboard/audit', { provider, repair }))
  const what = provider === undefined ? ' everything' : ''
  return (
    <>
      <Action isOff={isOff} kind={what ? 'primary' : undefined} work={() => start(false)}>{`Audit${what}`}</Action>
      <Action isOff={isOff} work={() => start(true)}>{`Repair${what}`}</Action>
    </>
  )
}

function rowOf(provider: ProviderHealth, isRunning: boolean): Row {
  const { name, type, bytes, copies, state, lastError } = provider
  const title = (
    <>
      {name}
      {type !== name && <Aside>{type}</Aside>}
    </>
  )
  const standing = <Badge state={state}>{state === 'unproved' && !copies.pinned ? 'empty' : state}</Badge>
  const evidence = (
    <>
      <Proof provider={provider} />
      <ErrorLine text={lastError} />
    </>
  )
  const actions = (
    <div class="buttons">
      <Action work={() => check(name)}>Check</Action>
      <RunButtons provider={name} isOff={isRunning} />
    </div>
  )
  return { key: name, cells: [title, standing, evidence, size(bytes), actions] }
}

function RunProgress({ run }: { run: AuditRun }): VNode {
  const { provider = 'everything', repair, state, started, roots, verdicts, repaired, errors } = run
  const outcome = { running: 'is running', done: 'has finished', stopped: 'was stopped', failed: 'has failed' }[state]
  return (
    <section class="run" aria-label="Audit" tabIndex={-1}>
      <div class="grow stack">
        <div>
          <strong role="status">{`The ${repair ? 'repair' : 'audit'} of ${provider} ${outcome}`}</strong>
          <Aside>
            {count(roots.done)} of {count(Math.max(roots.done, roots.total), 'CID')} · started <Time of={started} />
          </Aside>
        </div>
        {state === 'running' && (
          <progress max={Math.max(1, roots.total)} value={roots.done} aria-label="CIDs audited" />
        )}
        <div class="buttons">
          {Object.entries(verdicts).map(([verdict, amount]) => (
            <Badge state={verdict}>{`${count(amount)} ${verdict}`}</Badge>
          ))}
          {repaired > 0 && <Badge state="complete">{`${count(repaired)} repaired`}</Badge>}
        </div>
        {errors.map((error) => (
          <ErrorLine text={error} />
        ))}
      </div>
      {state === 'running' && <Action work={() => change('DELETE', 'dashboard/audit')}>Stop</Action>}
    </section>
  )
}

export function Providers({ providers, run }: { providers: ProviderHealth[]; run: AuditRun | undefined }): VNode {
  const isRunning = run?.state === 'running'
  const headings = ['Provider', 'State', 'Copies', 'Packed size', '']
  return (
    <Card title="Providers" actions={<RunButtons isOff={isRunning} />}>
      {run && <RunProgress run={run} />}
      <BacklogNotices backlog={providers.flatMap(({ backlog }) => backlog)} />
      {providers.length > 0 ? (
        <>
          <Table headings={headings} rows={providers.map((provider) => rowOf(provider, isRunning))} />
          <Aside>
            A copy is proved when its last audit read blocks back. A gateway may have fetched those from elsewhere, and
            any other copy is only the provider's claim. A repair audits, sends again what is lost, and tries failed
            removals again.
          </Aside>
        </>
      ) : (
        <Empty title="No provider is set up">
          Run <code>carpin provider add NAME</code>, then restart the server.
        </Empty>
      )}
    </Card>
  )
}
