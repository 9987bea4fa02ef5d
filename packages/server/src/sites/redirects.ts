// A site's _redirects file: https://specs.ipfs.tech/http-gateways/web-redirects-file/
import { CarpinError, type ResolvedEntry } from '@carpin/core'
import { collect } from '@carpin/core/internal'
import type { WhenMissing } from '../content/send-content.ts'
import { HttpError } from '../http/errors.ts'

export interface Rule {
  /** Decoded names and `:placeholders`. */
  from: string[]
  /** A final `*` takes the rest of the path. */
  splat: boolean
  to: string
  status: number
}

const maxFileSize = 64 * 1024
/** A rule may repeat a placeholder thousands of times. */
const maxTargetLength = 8192
const statuses = [200, 301, 302, 303, 307, 308, 404, 410, 451]

const isRedirect = (status: number): boolean => status >= 300 && status < 400
const isPlaceholder = (name: string): boolean => name.length > 1 && name.startsWith(':')

function unusable(problem: string): HttpError {
  return new HttpError(500, 'invalid_input', `The gateway could not parse _redirects: ${problem}`)
}

/** A `%` that begins no escape stands for itself. */
function decoded(name: string): string {
  try {
    return decodeURIComponent(name)
  } catch {
    return name
  }
}

const namesOf = (path: string): string[] => path.split('/').filter(Boolean).map(decoded)

/** The rule, or what is wrong with it. */
function parseRule(line: string): Rule | string {
  const [from = '', to, code = '301', extra] = line.split(/\s+/)
  const status = statuses.find((known) => String(known) === code)
  if (to === undefined || extra !== undefined) return 'is not "FROM TO [STATUS]"'
  if (code.endsWith('!')) return 'forces a redirect with "!", which gateways do not support'
  if (status === undefined) return `has a status that is none of ${statuses.join(', ')}`
  if (!from.startsWith('/')) return 'starts with something other than a path'
  if (from.slice(0, -1).includes('*')) return 'has a "*" that does not end its path'
  if (!/^(\/|(https?|ip[fn]s):\/\/)/i.test(to)) return 'leads to neither a path nor an http, https, ipfs or ipns URL'
  const splat = from.endsWith('/*')
  const names = namesOf(splat ? from.slice(0, -1) : from)
  const placeholders = names.filter(isPlaceholder)
  if (new Set(placeholders).size < placeholders.length) return 'names a placeholder twice'
  return { from: names, splat, to, status }
}

export function parseRules(text: string): Rule[] {
  return text.split('\n').flatMap((written, index) => {
    const line = written.trim()
    if (line === '' || line.startsWith('#')) return []
    const rule = parseRule(line)
    if (typeof rule === 'string') throw unusable(`line ${index + 1} ${rule}`)
    return rule
  })
}

function matches({ from, splat }: Rule, names: string[]): boolean {
  if (splat ? names.length < from.length : names.length !== from.length) return false
  return from.every((name, index) => isPlaceholder(name) || name === names[index])
}

/** A visitor's names go in encoded, so that they add no query and lead to no other host. */
function targetOf({ from, splat, to }: Rule, names: string[]): string {
  const values = new Map(from.map((name, index) => [name, encodeURIComponent(names[index] ?? '')]))
  if (splat) values.set(':splat', names.slice(from.length).map(encodeURIComponent).join('/'))
  const placeholders = [...values.keys()].filter(isPlaceholder).sort((a, b) => b.length - a.length)
  let target = ''
  for (const piece of to.split(/(?=:)/)) {
    const found = placeholders.find((name) => piece.startsWith(name))
    target += found ? values.get(found) + piece.slice(found.length) : piece
    if (target.length > maxTargetLength) {
      throw new HttpError(414, 'limit_exceeded', `_redirects leads to a URL of over ${maxTargetLength} characters`)
    }
  }
  // An empty splat must not turn /:splat/name into //name, which is a host.
  return to.startsWith('//') ? target : target.replace(/^\/+/, '/')
}

/** The visitor's parameters are kept, and beat the rule's. */
function withQuery(target: string, search: string): string {
  const [, path = '', own = '', fragment = ''] = /^([^?#]*)\??([^#]*)(.*)$/s.exec(target) ?? []
  const given = new URLSearchParams(search)
  const kept = own.split('&').filter((pair) => !given.has(decoded(pair.split('=', 1)[0] ?? '')))
  const query = [...kept, search.slice(1)].filter(Boolean).join('&')
  return `${path}${query && `?${query}`}${fragment}`.replace(/[^!-~]+/g, encodeURIComponent)
}

export type Outcome = { status: number } & ({ location: string } | { names: string[] })

/** What the first rule that matches says: where to send the visitor, or which file to answer with. */
export function applyRules(rules: Rule[], names: string[], search: string): Outcome | undefined {
  const rule = rules.find((rule) => matches(rule, names))
  if (!rule) return undefined
  const { status } = rule
  const target = targetOf(rule, names)
  if (isRedirect(status)) return { status, location: withQuery(target, search) }
  if (/^\/(?!\/)/.test(target)) return { status, names: namesOf(target.replace(/[?#].*/s, '')) }
  throw new HttpError(500, 'unsupported', `_redirects cannot answer ${status} with another site: a gateway is no proxy`)
}

async function readRules(file: ResolvedEntry): Promise<Rule[]> {
  if (file.type !== 'file') throw unusable('it is not a file')
  if (file.size > maxFileSize) throw unusable(`a redirects file size cannot exceed ${maxFileSize} bytes`)
  const chunks = await collect(file.read({ start: 0, end: maxFileSize })).catch((error) => {
    throw error instanceof CarpinError && error.code === 'not_found' ? unusable(error.message) : error
  })
  return parseRules(Buffer.concat(chunks).toString())
}

/** Only a path that is missing is looked up, and a rule's target is not looked up again. */
export const followRedirects: WhenMissing = async ({ url, find, send, redirect }) => {
  const file = await find(['_redirects'])
  const outcome = file && applyRules(await readRules(file), url.names, url.search)
  if (!outcome) return false
  if ('location' in outcome) redirect(outcome.status, outcome.location)
  else {
    const entry = await find(outcome.names)
    if (!entry) {
      const [from, to] = [url.names, outcome.names].map((names) => `/${names.join('/')}`.slice(0, 200))
      throw new CarpinError('not_found', `_redirects leads from ${from} to ${to}, and the site has neither`)
    }
    await send(outcome.status, entry)
  }
  return true
}
