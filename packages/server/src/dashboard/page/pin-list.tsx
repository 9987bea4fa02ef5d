import type { ComponentChildren, VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { urlOf } from './api.ts'
import { shortCid, size } from './format.ts'
import { Action, Aside, Badge, CopyBadge, Empty, ErrorLine, Loading, Pager, type Row, Table, Time } from './parts.tsx'
import { showPin } from './place.ts'
import { usePolled } from './polling.ts'
import type { PinPage, PinRow } from './replies.ts'

interface Filter {
  search: string
  state: string
  /** The `before` of each page up to this one. */
  pages: string[]
}

const typingPauseMs = 250

export const isUnderWay = ({ state }: PinRow): boolean => state === 'queued' || state === 'pinning'

/** In the words of the Tokens view. */
export function ownerOf({ owner, tokenName }: PinRow): string {
  if (tokenName !== undefined) return `the token ${tokenName}`
  return owner === 'user' ? 'the operator' : owner.replace(/^(set|token):/, 'the $1 ')
}

function StoreBadge({ pin: { storeLoss, error, stored, blocks, state, audits } }: { pin: PinRow }): VNode {
  if (storeLoss !== undefined) return <Badge state="lost" />
  if (error) return <Badge state="failed" />
  if (audits.some(({ provider, verdict }) => !provider && verdict === 'unreachable'))
    return <Badge state="unreachable" />
  if (stored) return <Badge state="pinned">stored</Badge>
  return <Badge state={blocks ? 'evicted' : state === 'pinned' ? 'not here' : state} />
}

function copyCell(pin: PinRow, provider: string): ComponentChildren {
  const copy = pin.copies.find((each) => each.provider === provider)
  const audit = pin.audits.find((each) => each.provider === provider)
  if (!copy) return <Aside>–</Aside>
  return (
    <>
      <CopyBadge state={copy.state} verdict={audit?.verdict} />
      {audit ? (
        <Aside>
          {audit.verdict} <Time of={audit.time} />
        </Aside>
      ) : (
        copy.state === 'pinned' && <Aside>not audited</Aside>
      )}
    </>
  )
}

function rowOf(pin: PinRow, providers: string[]): Row {
  const name = (
    <>
      <Action kind="link" work={() => showPin(pin.id)}>
        {pin.name || 'Unnamed'}
      </Action>
      <Aside>
        <code>{shortCid(pin.cid)}</code> · <Time of={pin.created} />
        {pin.owner !== 'user' && ` · by ${ownerOf(pin)}`}
      </Aside>
    </>
  )
  const copies = providers.map((provider) => copyCell(pin, provider))
  return { key: pin.id, cells: [name, pin.size ? size(pin.size) : '–', <StoreBadge pin={pin} />, ...copies] }
}

function PinTable({ pins, providers }: { pins: PinRow[]; providers: string[] }): VNode {
  const names = [...new Set([...providers, ...pins.flatMap(({ copies }) => copies.map(({ provider }) => provider))])]
  return <Table headings={['Pin', 'Packed size', 'Store', ...names]} rows={pins.map((pin) => rowOf(pin, names))} />
}

export function PinList({ canPin, providers }: { canPin: boolean; providers: string[] }): VNode {
  const [filter, setFilter] = useState<Filter>({ search: '', state: '', pages: [] })
  const [typed, setTyped] = useState('')
  const { search, state, pages } = filter
  const url = urlOf('dashboard/pins', { search, state, before: pages.at(-1) })
  const polled = usePolled<PinPage>(url, ({ pins }) => (pins.some(isUnderWay) ? 'busy' : 'idle'))
  const { pins = [], next } = polled.reply ?? {}
  const isCurrent = polled.url === url
  const turnTo = (pages: string[]): void => setFilter({ ...filter, pages })

  useEffect(() => {
    if (typed.trim() === search) return
    const timer = setTimeout(() => setFilter((old) => ({ ...old, search: typed.trim(), pages: [] })), typingPauseMs)
    return () => clearTimeout(timer)
  }, [typed])
  // Its last pin has gone.
  useEffect(() => {
    if (isCurrent && pins.length === 0 && pages.length > 0) turnTo(pages.slice(0, -1))
  }, [polled])

  function content(): VNode {
    if (polled.error) return <ErrorLine text={polled.error.message} />
    if (pins.length > 0) return <PinTable pins={pins} providers={providers} />
    if (!isCurrent || pages.length > 0) return <Loading />
    if (search || state) return <Empty title="No pin matches">Try a part of a name, or the start of a CID.</Empty>
    if (!canPin) return <Empty title="This token has no pins" />
    return <Empty title="Nothing is pinned yet">Drop something above, or pin a CID.</Empty>
  }

  return (
    <section class="card" aria-label="Pins" tabIndex={-1}>
      <search>
        <input
          type="search"
          placeholder="Name or CID"
          aria-label="Search pins"
          maxLength={255}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <select
          aria-label="State"
          onInput={(event) => setFilter({ ...filter, state: event.currentTarget.value, pages: [] })}
        >
          <option value="">Any state</option>
          {['pinned', 'pinning', 'queued', 'failed'].map((name) => (
            <option>{name}</option>
          ))}
        </select>
      </search>
      {content()}
      <Pager
        labels={['Newer', 'Older']}
        back={pages.length > 0 ? () => turnTo(pages.slice(0, -1)) : undefined}
        on={isCurrent && next ? () => turnTo([...pages, next]) : undefined}
      />
    </section>
  )
}
