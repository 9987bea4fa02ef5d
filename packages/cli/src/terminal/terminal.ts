import { once, setMaxListeners } from 'node:events'
import type { Readable, Writable } from 'node:stream'
import type { Notice, Progress } from '@carpin/core'
import { shellWord, toCarpinError } from '@carpin/core/internal'
import { ProgressDisplay, type Screen } from './progress.ts'
import { formatTable, safeJson, safeText } from './text.ts'

/** The part of `process` that a command may touch. */
export interface Host {
  stdin: Readable & { isTTY?: boolean }
  stdout: Writable & { isTTY?: boolean; columns?: number }
  stderr: Screen
  env: Record<string, string | undefined>
  cwd(): string
}

export interface GlobalFlags {
  json?: boolean
  quiet?: boolean
  config?: string
  home?: string
}

/** A command's whole world. Every method that takes lines escapes them, so pass one argument for each line. */
export class Terminal {
  flags: GlobalFlags = {}
  commandNames: string[] = []
  /** Set this to exit with 1 although nothing was thrown: for work that partly failed. */
  failed = false
  wroteResult = false
  /** Whether the reader of stdout has closed it. */
  readerLeft = false

  readonly #host: Host
  readonly #stop = new AbortController()
  readonly #cleanups: (() => unknown)[] = []
  readonly #watched = new Set<Writable>()
  #display: ProgressDisplay | undefined
  #writeError: Error | undefined
  #isStreaming = false

  constructor(host: Host) {
    this.#host = host
    setMaxListeners(0, this.#stop.signal)
  }

  get json(): boolean {
    return this.flags.json === true
  }
  get env(): Host['env'] {
    return this.#host.env
  }
  get cwd(): string {
    return this.#host.cwd()
  }
  get stdin(): Host['stdin'] {
    return this.#host.stdin
  }
  get stdout(): Host['stdout'] {
    return this.#watch(this.#host.stdout, (error) => {
      if (error.code === 'EPIPE') this.readerLeft = true
      else this.#writeError ??= toCarpinError(error, 'Cannot write to stdout')
      // Other work goes on when nobody reads its report.
      if (this.#isStreaming) this.abort()
    })
  }
  get stderr(): Screen {
    // Work goes on when nobody reads its progress.
    return this.#watch(this.#host.stderr, () => {})
  }
  /** Aborts on SIGINT, on SIGTERM, and when stdout can take no more of what `write` streams. */
  get signal(): AbortSignal {
    return this.#stop.signal
  }

  /** Whether a stream was stopped because its reader had all that it wanted, as `head` does. */
  get wasCutShort(): boolean {
    return this.#isStreaming && this.readerLeft
  }

  abort(): void {
    this.#stop.abort()
  }

  /** A result: `data` under --json, and otherwise the lines. */
  result(data: unknown, lines: string | string[] = []): void {
    if (this.json) this.printJson(data)
    else this.#print([lines].flat().map((line) => this.#shown(line)))
  }
  print(...lines: string[]): void {
    this.#print(lines.map((line) => this.#shown(line)))
  }
  printJson(data: unknown): void {
    this.#print([safeJson(data)])
  }
  printTable(rows: (string | number)[][]): void {
    this.#print(formatTable(rows).map((line) => this.#shown(line)))
  }
  /** Bytes to stdout, unescaped and no faster than they are read. The command stops if they no longer are. */
  async write(chunk: Uint8Array | string): Promise<void> {
    this.#isStreaming = true
    if (this.readerLeft || this.#writeError) this.abort()
    this.signal.throwIfAborted()
    this.wroteResult = true
    if (this.stdout.isTTY) this.#display?.clear()
    if (!this.stdout.write(chunk)) await once(this.stdout, 'drain', { signal: this.signal })
  }

  /** To stderr, unless --quiet. */
  note(...lines: string[]): void {
    if (!this.flags.quiet) this.report(...lines)
  }
  warn(message: string): void {
    this.report(`warning: ${message}`)
  }
  /** To stderr, whatever the flags: for failures. */
  report(...lines: string[]): void {
    this.#display?.clear()
    for (const line of lines) this.stderr.write(`${this.#shown(line)}\n`)
  }
  /** Gives each command in a message this run's --home and --config, without which it would act on other pins. */
  withOwnFlags(message: string): string {
    const flags = (['home', 'config'] as const).flatMap((flag) => {
      const value = this.flags[flag]
      return value ? [`--${flag}`, shellWord(value)] : []
    })
    return message.replace(/"carpin ([a-z]+)(?=[ "])/g, (start, name: string) =>
      this.commandNames.includes(name) ? ['"carpin', ...flags, name].join(' ') : start,
    )
  }

  readonly onNotice = ({ level, message, isFailure }: Notice): void => {
    if (isFailure) this.failed = true
    if (level === 'info') this.note(message)
    else this.report(`${level === 'warn' ? 'warning' : 'error'}: ${message}`)
  }
  readonly onProgress = (progress: Progress): void => {
    const { phase, provider, message } = progress
    if (phase === 'retry' && message) this.note(provider ? `${provider}: ${message}` : message)
    this.#progress()?.update(progress)
  }
  /** One line of progress in your own words, such as "120 of 500 pins". Call it as often as you like. */
  showStatus(text: string): void {
    this.#progress()?.setStatus(text)
  }
  /** Takes the bars away, until the next progress. */
  endProgress(): void {
    this.#display?.end()
    this.#display = undefined
  }

  /** Runs when the command ends, however it ends; last in, first out. */
  defer(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup)
  }
  async close(): Promise<void> {
    this.endProgress()
    for (const cleanup of this.#cleanups.splice(0).reverse()) await cleanup()
    // A failed write is reported after the call that made it has returned.
    if (this.wroteResult && !this.signal.aborted) await new Promise((resolve) => this.stdout.write('', resolve))
    if (this.#writeError) throw this.#writeError
  }

  #shown(line: string): string {
    return safeText(this.withOwnFlags(line))
  }

  #print(lines: string[]): void {
    if (lines.length === 0) return
    this.#display?.clear()
    this.wroteResult = true
    this.stdout.write(`${lines.join('\n')}\n`)
  }

  #progress(): ProgressDisplay | undefined {
    if (this.flags.quiet) return undefined
    this.#display ??= new ProgressDisplay(() => this.stderr, this.env.TERM !== 'dumb')
    return this.#display
  }

  #watch<T extends Writable>(stream: T, onError: (error: NodeJS.ErrnoException) => void): T {
    if (!this.#watched.has(stream)) this.#watched.add(stream.on('error', onError))
    return stream
  }
}
