// The GitHub Actions runner's side: inputs in variables, commands on stdout, outputs and the summary in files.
import { randomUUID } from 'node:crypto'
import { appendFileSync } from 'node:fs'
import { type PinUrl, toCarpinError } from '@carpin/core/internal'
import { usageError } from '../common/errors.ts'
import { urlLabel } from '../pins/urls.ts'
import { safeText } from '../terminal/text.ts'

export interface Annotation {
  level: 'error' | 'warning'
  message: string
  file?: string | undefined
  line?: number | undefined
}

const maxSummaryRows = 500
const maxCellLength = 300

const percentEncoded = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent)
const asHtml = (text: string): string => safeText(text).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`)
/** GitHub makes links only of the web's schemes. */
const anchorOf = (url: string): string =>
  url.startsWith('http') ? `<a href="${asHtml(url)}">${asHtml(url)}</a>` : `<code>${asHtml(url)}</code>`

export class Runner {
  readonly #env: Record<string, string | undefined>
  readonly #write: (line: string) => void

  constructor(env: Record<string, string | undefined>, write: (line: string) => void) {
    this.#env = env
    this.#write = write
  }

  input(name: string): string | undefined {
    return this.#env[`INPUT_${name.toUpperCase()}`]?.trim() || undefined
  }

  parsed<T>(name: string, parse: (text: string) => T): T | undefined {
    const text = this.input(name)
    try {
      return text === undefined ? undefined : parse(text)
    } catch (error) {
      throw usageError(`The input ${name} is not valid`, toCarpinError(error).message)
    }
  }

  /** One on each line, since a glob may hold a comma. */
  lines(name: string): string[] | undefined {
    return this.input(name)?.split(/\s*\n\s*/)
  }

  flag(name: string): boolean | undefined {
    return this.parsed(name, (text) => {
      if (!/^(?:true|false)$/i.test(text)) throw new Error('Give true or false.')
      return text.toLowerCase() === 'true'
    })
  }

  /** The runner masks line by line. */
  mask(secret: string): void {
    for (const line of secret.split(/[\r\n]+/)) if (line.trim() !== '') this.#command('add-mask', line)
  }

  annotate({ level, message, file, line }: Annotation): void {
    const place = file ? ` file=${percentEncoded(file, /[%\r\n:,]/g)}${line ? `,line=${line}` : ''}` : ''
    this.#command(level + place, safeText(message))
  }

  /** While `work` runs, the runner takes nothing in the log for a command: names in it come from users. */
  async withoutCommands<T>(work: () => Promise<T>): Promise<T> {
    const token = randomUUID()
    this.#command('stop-commands', token)
    try {
      return await work()
    } finally {
      this.#command(token, '')
    }
  }

  setOutputs(outputs: Record<string, string>): void {
    const end = randomUUID()
    const text = Object.entries(outputs).map(([name, value]) => `${name}<<${end}\n${value}\n${end}\n`)
    this.#append('GITHUB_OUTPUT', text.join(''))
  }

  /** As HTML, inside which no Markdown is read. */
  summarize(lines: string[], [heading = [], ...rows]: string[][], urls: PinUrl[] = []): void {
    const row = (tag: string, cells: string[]): string =>
      `<tr>${cells.map((cell) => `<${tag}>${asHtml(cell.slice(0, maxCellLength))}</${tag}>`).join('')}</tr>`
    const table = [
      '<table>',
      row('th', heading),
      ...rows.slice(0, maxSummaryRows).map((cells) => row('td', cells)),
      '</table>',
    ]
    const html = [
      '<h3>carpin</h3>',
      ...lines.map((line) => `<p>${asHtml(line)}</p>`),
      ...urls.map((each) => `<p>${asHtml(urlLabel(each))}: ${anchorOf(each.url)}</p>`),
      ...(rows.length > 0 ? table : []),
      ...(rows.length > maxSummaryRows ? [`<p>The log has ${rows.length - maxSummaryRows} more.</p>`] : []),
    ]
    this.#append('GITHUB_STEP_SUMMARY', `${html.join('\n')}\n\n`)
  }

  #command(name: string, data: string): void {
    this.#write(`::${name}::${percentEncoded(data, /[%\r\n]/g)}\n`)
  }

  #append(variable: string, text: string): void {
    const file = this.#env[variable]
    if (file) appendFileSync(file, text)
  }
}
