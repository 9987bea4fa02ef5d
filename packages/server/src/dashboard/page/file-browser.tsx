import type { Entry } from '@carpin/core'
import type { ComponentChildren, VNode } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { request, urlOf } from './api.ts'
import { size } from './format.ts'
import { Action, Empty, ErrorLine, Loading, Pager, type Row, Table } from './parts.tsx'
import type { FilePage, PinDetails } from './replies.ts'

/** With no opener, the new tab gets no copy of this one's storage, where the token is. */
export function OpenLink({
  href,
  kind,
  children,
}: {
  href: string
  kind?: string
  children: ComponentChildren
}): VNode {
  return (
    <a class={kind} href={href} target="_blank" rel="noopener noreferrer">
      {children}
    </a>
  )
}

function download(href: string, name: string): void {
  Object.assign(document.createElement('a'), { href, download: name }).click()
}

export function FileBrowser({ pin, onRoot }: { pin: PinDetails; onRoot(isFile: boolean): void }): VNode {
  const [{ path, page }, setShown] = useState<{ path: string[]; page?: FilePage }>({ path: [] })
  const [error, setError] = useState<string>()
  const reading = useRef<AbortController>(null)

  async function list(path: string[], offset?: number): Promise<void> {
    reading.current?.abort()
    reading.current = new AbortController()
    const { signal } = reading.current
    try {
      const url = urlOf(`dashboard/pins/${pin.id}/files`, { path: path.join('/'), offset })
      const page = await request<FilePage>('GET', url, { signal })
      if (path.length === 0) onRoot(page.entries[0]?.name === '')
      setShown({ path, page })
      setError(undefined)
    } catch (thrown) {
      if (!signal.aborted) setError(`Cannot list the files: ${(thrown as Error).message}`)
    }
  }
  useEffect(() => {
    void list([])
    return () => reading.current?.abort()
  }, [])

  function rowOf({ name, cid, type, target, size: bytes }: Entry): Row {
    const label = name || pin.name || cid
    const key = [...path, name].join('/')
    if (type === 'symlink') return { key, cells: [`${label} → ${target}`, '', ''] }
    const href = pin.link + [...path, name].map(encodeURIComponent).join('/')
    const isFolder = type === 'folder'
    const work = (): unknown =>
      isFolder ? list([...path, name]) : download(urlOf(href, { filename: label, download: true }), label)
    const action = (
      <Action kind="link" work={work}>
        {isFolder ? `${label}/` : label}
      </Action>
    )
    const view = (
      <OpenLink href={isFolder ? `${href}/` : urlOf(href, { filename: name ? '' : pin.name })}>View</OpenLink>
    )
    return { key, cells: [action, isFolder ? `${size(bytes)} packed` : size(bytes), view] }
  }

  const turnTo = (offset: number | undefined): (() => unknown) | undefined =>
    offset === undefined ? undefined : () => list(path, offset)
  return (
    <section class="stack files" aria-label="Files" tabIndex={-1}>
      <h3 class="crumbs">
        {['Files', ...path].map((name, depth) => (
          <Action kind="link" isOff={depth === path.length && !error} work={() => list(path.slice(0, depth))}>
            {name}
          </Action>
        ))}
      </h3>
      <ErrorLine text={error} />
      {page?.isEncrypted && (
        <p class="notice">
          It is encrypted, so this page gives only the ciphertext. Decrypt that with <code>age -d</code>, or run{' '}
          <code>carpin get {pin.cid} -o PATH</code> with <code>--passphrase</code> or <code>--identity FILE</code>.
        </p>
      )}
      {!page && !error && <Loading />}
      {page?.entries.length === 0 && <Empty title="This folder is empty" />}
      {page?.entries[0] && <Table headings={['Name', 'Size', '']} rows={page.entries.map(rowOf)} />}
      <Pager labels={['Previous', 'Next']} back={turnTo(page?.previous)} on={turnTo(page?.next)} />
    </section>
  )
}
