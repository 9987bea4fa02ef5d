import type { Copy } from '@carpin/core'
import type { ComponentChildren, VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { urlOf } from './api.ts'
import { FileBrowser, OpenLink } from './file-browser.tsx'
import { count, explain, listed, shortCid, size } from './format.ts'
import { Banner, say, Toast } from './messages.tsx'
import {
  Action,
  Aside,
  Badge,
  CopyBadge,
  CopyButton,
  Empty,
  ErrorLine,
  Loading,
  longWait,
  type Row,
  Table,
  Time,
} from './parts.tsx'
import { isUnderWay, ownerOf } from './pin-list.tsx'
import { place, showPin } from './place.ts'
import { change, usePolled } from './polling.ts'
import type { PinDetails, PinRow } from './replies.ts'

const close = (): void => showPin(undefined)

async function unpin(pin: PinDetails): Promise<void> {
  const { id, name, cid, published } = pin
  const question = [
    `Unpin ${name || cid}, which ${ownerOf(pin)} added? Copies that no other pin wants are removed from the providers.`,
    ...published.map(({ address }) => `${address} still points to it, and needs a copy of it.`),
  ]
  if (!confirm(question.join('\n\n'))) return
  await change('DELETE', `dashboard/pins/${id}`)
  if (place.value.pin === id) close()
  say('Unpinned. Its copies are being removed.')
}

async function audit({ id }: PinDetails): Promise<void> {
  const { audits } = await change<PinRow>('POST', `dashboard/pins/${id}/audit`, { timeoutSeconds: 600 })
  say(`Audited. ${audits.map(({ provider, verdict }) => `${provider ?? 'store'}: ${verdict}`).join(', ')}`)
}

function copyRow({ audits, backlog }: PinDetails, { provider, state, error }: Copy): Row {
  const last = audits.find((each) => each.provider === provider)
  const since = backlog.find((each) => each.provider === provider)?.since
  const wait = since && longWait(since)
  const copy = (
    <>
      {wait ? (
        <Badge state="slow">{`${state} for ${wait}`}</Badge>
      ) : (
        <CopyBadge state={state} verdict={last?.verdict} />
      )}
      <ErrorLine text={error} />
    </>
  )
  const found = last && (
    <>
      <Badge state={last.verdict} />
      <Aside>
        <Time of={last.time} /> ·{' '}
        {last.reason ? explain(last.reason) : `${count(last.sampled)} of ${count(last.blocks, 'block')} read`}
      </Aside>
    </>
  )
  return { key: provider, cells: [provider, copy, found ?? <Aside>never</Aside>] }
}

function Fact({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <>
      <dt>{label}</dt>
      <dd>{children}</dd>
    </>
  )
}

function Facts({ pin }: { pin: PinDetails }): VNode {
  const webLinks = pin.publicLinks.filter(({ kind }) => kind !== 'ipfs')
  return (
    <dl class="facts">
      <Fact label="CID">
        <code>{pin.cid}</code>
      </Fact>
      <Fact label="Added">
        <Time of={pin.created} /> by {ownerOf(pin)}
      </Fact>
      {pin.size > 0 && (
        <Fact label="Packed size">
          {listed(size(pin.size), pin.blocks && count(pin.blocks, 'block'))}
          <Aside>The content with its hashes, as providers store it and quotas count it.</Aside>
        </Fact>
      )}
      <Fact label="Published">
        {pin.published.length === 0 && 'No name points to it'}
        {pin.published.map(({ publisher, address }) => (
          <div>
            <code>{address}</code> by {publisher}
          </div>
        ))}
      </Fact>
      {webLinks.length > 0 && (
        <Fact label="Public links">
          {webLinks.map(({ url, provider }) => (
            <div>
              <OpenLink href={url}>{provider ? `${provider}'s gateway` : 'From the IPFS network'}</OpenLink>
            </div>
          ))}
        </Fact>
      )}
    </dl>
  )
}

function Versions({ pin }: { pin: PinDetails }): VNode {
  const rows = pin.versions.map(({ id, cid, state, created }, back) => {
    const name = (
      <Action kind="link" isOff={id === pin.id} work={() => showPin(id)}>
        {back === 0 ? 'Newest' : `${back} back`}
        {id === pin.id && ' (shown)'}
      </Action>
    )
    return { key: id, cells: [name, <code>{shortCid(cid)}</code>, <Time of={created} />, <Badge state={state} />] }
  })
  return (
    <section class="stack" aria-label="Versions">
      <h3>Versions</h3>
      <Table headings={['Version', 'CID', 'Added', 'State']} rows={rows} />
      {pin.hasOlderVersions && <Aside>There are older ones. Search for the name to see them.</Aside>}
    </section>
  )
}

function Details({ pin, canPin }: { pin: PinDetails; canPin: boolean }): VNode {
  const isShort = pin.state === 'failed' || pin.copies.some(({ error }) => error)
  const hasContent = pin.size > 0 || pin.state === 'pinned'
  const [isFile, setIsFile] = useState(false)
  // The name gives a file its type. Given for a folder, it would pass for the name of its index.html.
  const href = urlOf(pin.link, { filename: isFile ? pin.name : '' })
  return (
    <>
      <div class="buttons">
        {hasContent && (
          <OpenLink href={href} kind="button primary">
            Open
          </OpenLink>
        )}
        <CopyButton text={pin.cid} label="Copy CID" />
        {canPin && isShort && <Action work={() => change('POST', `dashboard/pins/${pin.id}/retry`)}>Retry</Action>}
        {canPin && <Action work={() => audit(pin)}>Audit</Action>}
        {canPin && (
          <Action kind="danger" work={() => unpin(pin)}>
            Unpin
          </Action>
        )}
      </div>
      <ErrorLine text={pin.error ?? (pin.storeLoss && `The store has lost it: ${pin.storeLoss}`)} />
      <Facts pin={pin} />
      {pin.copies.length > 0 ? (
        <Table headings={['Provider', 'Copy', 'Last audit']} rows={pin.copies.map((copy) => copyRow(pin, copy))} />
      ) : (
        <p class="notice">No provider holds it, so it is as safe as this server.</p>
      )}
      {pin.versions.length > 1 && <Versions pin={pin} />}
      {hasContent ? (
        <FileBrowser key={pin.id} pin={pin} onRoot={setIsFile} />
      ) : (
        <Aside>Its files can be listed once it has been fetched.</Aside>
      )}
    </>
  )
}

export function PinDialog({ id, canPin }: { id: string; canPin: boolean }): VNode {
  const { reply: pin, error } = usePolled<PinDetails>(`dashboard/pins/${id}`, (pin) =>
    isUnderWay(pin) ? 'busy' : 'idle',
  )
  const ref = useRef<HTMLDialogElement>(null)
  useLayoutEffect(() => {
    const dialog = ref.current as HTMLDialogElement
    dialog.showModal()
    // Closing gives the focus back to what opened it.
    return () => dialog.close()
  }, [])
  const onClick = (event: Event): unknown => event.target === ref.current && close()
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the click is on the backdrop, and Escape cancels.
    <dialog
      ref={ref}
      aria-labelledby="pin-name"
      onCancel={close}
      onClose={() => ref.current && close()}
      onClick={onClick}
    >
      <Banner />
      <div class="stack" tabIndex={-1}>
        <header>
          <h2 id="pin-name">{pin ? pin.name || 'Unnamed' : 'Pin'}</h2>
          {pin && <Badge state={pin.state} />}
          <Action work={close}>Close</Action>
        </header>
        {pin && <Details pin={pin} canPin={canPin} />}
        {!pin && (error ? <Empty title="There is no such pin">It may have been unpinned.</Empty> : <Loading />)}
      </div>
      <Toast />
    </dialog>
  )
}
