import type { VNode } from 'preact'
import { AddContent } from './add-content.tsx'
import { count, size } from './format.ts'
import { Aside } from './parts.tsx'
import { PinList } from './pin-list.tsx'
import { usePolled } from './polling.ts'
import { BacklogNotices } from './provider-health.tsx'
import type { Overview } from './replies.ts'

function Tile({ label, value, tone, note }: { label: string; value: string; tone?: string; note?: VNode }): VNode {
  return (
    <div class={tone}>
      <dt>{label}</dt>
      <dd>
        {value}
        {note}
      </dd>
    </div>
  )
}

function SizeTile(): VNode {
  const { reply } = usePolled<{ bytes: number }>('dashboard/size')
  return <Tile label="Packed size" value={reply ? size(reply.bytes) : '…'} />
}

function QuotaTile({ used, limit }: { used: number; limit: number }): VNode {
  const note = (
    <Aside>
      packed, of {size(limit)}
      <progress max={limit} value={used} aria-label="Quota used" />
    </Aside>
  )
  return <Tile label="Your quota" value={size(used)} tone={used >= limit ? 'bad' : ''} note={note} />
}

export function PinsView({ canPin }: { canPin: boolean }): VNode {
  const { reply: overview } = usePolled<Overview>('dashboard/overview', ({ pins }) =>
    pins.queued + pins.pinning > 0 ? 'busy' : 'idle',
  )
  const { pins, quota, providers, backlog = [] } = overview ?? {}
  return (
    <>
      <dl class="tiles">
        <Tile label="Pinned" value={pins ? count(pins.pinned) : '…'} />
        <Tile label="On the way" value={pins ? count(pins.queued + pins.pinning) : '…'} />
        <Tile label="Need attention" value={pins ? count(pins.failed) : '…'} tone={pins?.failed ? 'bad' : ''} />
        {quota ? <QuotaTile {...quota} /> : <SizeTile />}
      </dl>
      {providers?.length === 0 && (
        <p class="notice">
          No provider is set up, so pins stay on this server. Its operator can run <code>carpin provider add NAME</code>
          , and restart it.
        </p>
      )}
      <BacklogNotices backlog={backlog} />
      {canPin ? (
        <AddContent overview={overview} />
      ) : (
        <p class="notice">
          This token has only the read scope. It can read content by its CID, but a token sees only its own pins, and
          this one can make none. To see everyone's, sign in with an admin token.
        </p>
      )}
      <PinList canPin={canPin} providers={providers?.map(({ name }) => name) ?? []} />
    </>
  )
}
