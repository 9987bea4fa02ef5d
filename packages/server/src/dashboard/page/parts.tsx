// Small pieces that every view uses.
import type { ComponentChildren, VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { explain, span, when } from './format.ts'
import { complain, say, withdrawComplaint } from './messages.tsx'

interface Parent {
  children?: ComponentChildren
}

const tones: Record<string, string[]> = {
  good: ['pinned', 'held', 'retrievable', 'healthy', 'complete', 'active'],
  busy: ['queued', 'pinning', 'sending', 'accepted', 'removing', 'listing', 'checking', 'moving'],
  bad: ['failed', 'lost', 'failing', 'incomplete'],
  warn: ['unreachable', 'rate_limited', 'stopped', 'expired', 'slow'],
}
const slowMs = 5 * 60_000

/** A state as a word with a mark beside it, so that it does not rest on colour. */
export function Badge({ state, children }: Parent & { state: string }): VNode {
  const tone = Object.keys(tones).find((name) => tones[name]?.includes(state)) ?? 'plain'
  return <span class={`badge ${tone}`}>{children ?? state.replace('_', ' ')}</span>
}

/** A copy that its last audit could not reach is not shown as good. */
export function CopyBadge({ state, verdict }: { state: string; verdict: string | undefined }): VNode {
  return <Badge state={state === 'pinned' && verdict === 'unreachable' ? verdict : state}>{state}</Badge>
}

/** For how long, if that is long enough for a provider to be hanging. */
export function longWait(since: string): string | undefined {
  const waited = Date.now() - Date.parse(since)
  return waited > slowMs ? span(waited) : undefined
}

export function Card({ title, actions, children }: Parent & { title: string; actions?: ComponentChildren }): VNode {
  return (
    <section class="card" tabIndex={-1}>
      <header>
        <h2>{title}</h2>
        {actions}
      </header>
      {children}
    </section>
  )
}

export function Empty({ title, children }: Parent & { title: string }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  )
}

export const Aside = ({ children }: Parent): VNode => <span class="aside">{children}</span>
export const Loading = (): VNode => <p class="empty aside">Loading…</p>

export const ErrorLine = ({ text }: { text: string | undefined }): VNode | null =>
  text ? <p class="error">{explain(text)}</p> : null

export const Time = ({ of }: { of: string }): VNode => (
  <time dateTime={of} title={new Date(of).toLocaleString()}>
    {when(of)}
  </time>
)

export interface Row {
  key: string
  cells: ComponentChildren[]
}

/** On a narrow screen each row becomes a block, and each cell shows its heading. */
export function Table({ headings, rows }: { headings: string[]; rows: Row[] }): VNode {
  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            {headings.map((heading) => (
              <th scope="col">{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ key, cells: [first, ...rest] }) => (
            <tr key={key} tabIndex={-1}>
              <th scope="row">{first}</th>
              {rest.map((cell, column) => (
                <td data-label={headings[column + 1]}>
                  <div>{cell}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}

/** Runs one piece of work at a time, and shows what went wrong. */
export function useWork(): [isBusy: boolean, run: (work: () => unknown) => Promise<void>] {
  const [isBusy, setBusy] = useState(false)
  const running = useRef(false)
  async function run(work: () => unknown): Promise<void> {
    if (running.current) return
    running.current = true
    setBusy(true)
    withdrawComplaint()
    try {
      await work()
    } catch (error) {
      complain(error)
    }
    running.current = false
    setBusy(false)
  }
  return [isBusy, run]
}

/** Hands the focus of an element that is about to go to the nearest thing around it that stays. */
function passFocusOn(leaving: HTMLElement): void {
  if (document.activeElement !== leaving) return
  const around = [...document.querySelectorAll<HTMLElement>('[tabindex="-1"]')].filter((one) => one.contains(leaving))
  queueMicrotask(() => {
    if (document.activeElement === document.body)
      around.findLast((one) => one.isConnected)?.focus({ preventScroll: true })
  })
}

interface ActionProps extends Parent {
  work(): unknown
  kind?: 'primary' | 'danger' | 'link' | undefined
  /** Unlike `disabled`, it keeps the focus. */
  isOff?: boolean | undefined
}

export function Action({ work, kind, isOff, children }: ActionProps): VNode {
  const [isBusy, run] = useWork()
  const ref = useRef<HTMLButtonElement>(null)
  useLayoutEffect(() => {
    const button = ref.current as HTMLButtonElement
    return () => passFocusOn(button)
  }, [])
  const onClick = (): unknown => isOff || run(work)
  return (
    <button ref={ref} type="button" class={kind} aria-busy={isBusy} aria-disabled={isOff} onClick={onClick}>
      {children}
    </button>
  )
}

interface FormProps extends Parent {
  /** The button's label. */
  verb: string
  work(fields: Record<string, string>, form: HTMLFormElement): unknown
}

export function Form({ verb, work, children }: FormProps): VNode {
  const [isBusy, run] = useWork()
  function onSubmit(event: Event): void {
    event.preventDefault()
    const form = event.currentTarget as HTMLFormElement
    const fields = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()])
    void run(() => work(Object.fromEntries(fields.filter(([, value]) => value !== '')), form))
  }
  return (
    <form class="fields" onSubmit={onSubmit} autocomplete="off" autocapitalize="none" spellcheck={false}>
      {children}
      <button type="submit" class="primary" aria-busy={isBusy}>
        {verb}
      </button>
    </form>
  )
}

/** Browsers give the clipboard only to https and localhost. */
export function CopyButton({ text, label }: { text: string; label: string }): VNode | null {
  if (!('clipboard' in navigator)) return null
  return <Action work={() => navigator.clipboard.writeText(text).then(() => say('Copied.'))}>{label}</Action>
}

interface PagerProps {
  labels: [back: string, on: string]
  back: (() => unknown) | undefined
  on: (() => unknown) | undefined
}

/** It stays in sight, and both buttons stay, so that the focus survives the first page and the last. */
export function Pager({ labels, back, on }: PagerProps): VNode | null {
  const ref = useRef<HTMLDivElement>(null)
  const wasNeeded = useRef(false)
  wasNeeded.current ||= Boolean(back ?? on)
  if (!wasNeeded.current) return null
  async function turn(go: PagerProps['on']): Promise<void> {
    await go?.()
    const list = ref.current?.parentElement
    if (list && list.getBoundingClientRect().top < 0) list.scrollIntoView()
  }
  return (
    <div ref={ref} class="pager">
      <Action isOff={!back} work={() => turn(back)}>
        {labels[0]}
      </Action>
      <Action isOff={!on} work={() => turn(on)}>
        {labels[1]}
      </Action>
    </div>
  )
}
