// Finds the links in one file's text. It is pure, and its time follows the text's length whatever that holds.

import { codecs } from '../../format/car/links.ts'
import { tryParseCid } from '../../util/cid.ts'
import { requireMemoryForJson } from '../../util/memory-guard.ts'
import { percentDecoded } from '../../util/percent.ts'
import { decodeText } from '../../util/text.ts'

/** It holds no query and no user name, either of which may be a gateway's key. */
export interface Link {
  /** As it is written. */
  cid: string
  /** Decoded, with no slash at either end. */
  path: string
  /** What else the path may be, where the text leaves open whether a space or a bracket ends it. */
  otherPaths?: string[]
  host?: string
}

export interface Parsed {
  links: Link[]
  /** Relative paths, as written, of pages and of what a page loads that may hold links in turn. */
  relatives: string[]
  /** `ipfs://` values that have no CID, such as a placeholder that was never filled in. */
  malformed: string[]
  /** Each mention of a gateway that ends with a Pinata account, even in a URL that has no CID. */
  gateways: string[]
  /** Whether a `data:` URI was left unread for lying within too many others. */
  isTooNested: boolean
}

export const mostNestedData = 4
const shortestCid = 46
const longestPath = 4096
const longestLead = 300

const contentCodecs = new Set<number>(Object.values(codecs))
const identityHash = 0

const cidLike = /(?<![A-Za-z0-9])[QbBkKzfF][A-Za-z0-9]{45,199}(?![A-Za-z0-9])/g
const dedicatedGateway = /(?<![\w-])[\w-]{1,63}\.mypinata\.cloud\b/gi
const dataUri =
  /\bdata:(application\/(?:[\w.-]{1,40}\+)?(?:json|javascript)|text\/\w{1,20}|image\/svg\+xml)([^,"'\s]{0,60}),/gi
const encodedUrl = /(?:ipfs|https?)%3A%2F%2F[^\s"'`&<>]+|%2Fipfs%2F[^\s"'`&<>]+/gi
const relativeInPage = /["'`(=]([^"'`()<>=:\n]{1,300}\.(?:x?html?|svg|m?js|css))(?=[?#"'`)\s>])/gi
const relativeInJson = /^[^:\n?#]{1,300}\.(?:x?html?|svg)(?=[?#]|$)/i
const spelledOut: [RegExp, string][] = [
  [/\\{1,7}\/|\\u002f|\\x2f|&#x2f;|&#47;|&sol;/gi, '/'],
  [/\\{1,7}"|&quot;|&#34;/g, '"'],
  [/\\'|&apos;|&#39;|&#x27;/g, "'"],
  [/&amp;/g, '&'],
]

/** Whether a file that starts so is JSON, markup or other text, whatever its name. */
export function sniff(head: Uint8Array): 'json' | 'page' | 'text' | undefined {
  const text = decodeText(head).trimStart()
  // Its first character comes later, and JSON is what a link is most often in.
  if (text === '' && head.length > 0) return 'json'
  // A random file starts with a bracket too, now and then.
  if (text === '' || /(?![\t\n\x80-\x9f])\p{Cc}/u.test(text)) return undefined
  // An uploader that is given JSON as a string encodes it once more.
  if (/^"(?:\s|\\[nrt])*[{[]/.test(text)) return 'json'
  if (/^(?:\{\s*(?:["'}]|\/[/*]|\w+\s*:|$)|\[\s*(?:[[{"'\d\]-]|true|false|null|$))/.test(text)) return 'json'
  return /^<[!?a-z]/i.test(text) ? 'page' : 'text'
}

export function parseJson(text: string): Parsed {
  const parsed = nothingParsed()
  addJson(parsed, text, 0)
  return parsed
}

/** HTML or SVG, or a script or style sheet of theirs. */
export function parsePage(text: string): Parsed {
  const parsed = nothingParsed()
  addPage(parsed, text, 0)
  return parsed
}

/** The strings of a value that some other decoder has made. */
export function parseStrings(strings: string[]): Parsed {
  const parsed = nothingParsed()
  for (const text of strings) addString(parsed, text, 0)
  return parsed
}

const nothingParsed = (): Parsed => ({ links: [], relatives: [], malformed: [], gateways: [], isTooNested: false })

function addJson(parsed: Parsed, text: string, nesting: number): void {
  const values: unknown[] = []
  requireMemoryForJson(text)
  try {
    values.push(JSON.parse(text))
  } catch {
    // Readers that are more lenient take a trailing comma, or one value on each line.
    addPage(parsed, text, nesting)
  }
  // It grows as it is read, so that deep nesting needs no stack.
  for (const value of values) {
    if (typeof value === 'string') addString(parsed, value, nesting)
    else if (Array.isArray(value)) for (const item of value) values.push(item)
    else if (value && typeof value === 'object') for (const key in value) values.push(key, Reflect.get(value, key))
  }
}

function addString(parsed: Parsed, value: string, nesting: number): void {
  if (value.length < shortestCid && !value.includes('.') && !value.includes(':')) return
  const text = value.trim()
  const before = parsed.links.length
  if (text.length >= shortestCid) addText(parsed, text, nesting)
  else addGateways(parsed, text)
  if (parsed.links.length > before) return
  if (/^ipfs:\/\/(?!ipns\/)\S/i.test(text)) {
    if (!isInline(text)) parsed.malformed.push(text.slice(0, 200).replace(/[?#].*/s, ''))
    return
  }
  const relative = relativeInJson.exec(text)?.[0]
  if (relative) parsed.relatives.push(relative)
}

/** An identity CID holds its own content, so that nothing needs to be pinned for it. */
const isInline = (url: string): boolean =>
  tryParseCid(/^ipfs:\/+(?:ipfs\/)?(\w*)/i.exec(url)?.[1] ?? '')?.multihash.code === identityHash

function addPage(parsed: Parsed, text: string, nesting: number): void {
  addText(parsed, text, nesting)
  for (const [, path = ''] of text.matchAll(relativeInPage)) parsed.relatives.push(path.trim())
}

function addText(parsed: Parsed, written: string, nesting: number): void {
  let unescaped = written
  if (/[\\&]/.test(written)) for (const [form, meaning] of spelledOut) unescaped = unescaped.replace(form, meaning)
  const text = withoutData(parsed, unescaped, nesting).replace(encodedUrl, (url) => `"${percentDecoded(url)}"`)
  for (const { 0: cid, index } of text.matchAll(cidLike)) {
    const link = linkAt(text, cid, index)
    if (link) parsed.links.push(link)
  }
  addGateways(parsed, text)
}

function addGateways({ gateways }: Parsed, text: string): void {
  if (!/\.mypinata\./i.test(text)) return
  for (const [host] of text.matchAll(dedicatedGateway)) gateways.push(host.toLowerCase())
}

/** Reads each `data:` URI that is encoded, and gives the text around them. One that is not is read in place. */
function withoutData(parsed: Parsed, text: string, nesting: number): string {
  let [rest, done] = ['', 0]
  for (const { 0: head, 1: type = '', 2: parameters = '', index } of text.matchAll(dataUri)) {
    const start = index + head.length
    const isBase64 = /;base64$/i.test(parameters)
    if (index < done || !(isBase64 || text[start] === '%')) continue
    const run = isBase64 ? /[\w+/=-]*/y : /[^"<>]*/y
    run.lastIndex = start
    const body = run.exec(text)?.[0] ?? ''
    rest += `${text.slice(done, index)} `
    done = start + body.length
    if (nesting === mostNestedData) parsed.isTooNested = true
    else {
      const inner = isBase64
        ? decodeText(Buffer.from(body, 'base64'))
        : body.replace(/(?:%[\da-f]{2}){1,999}/gi, percentDecoded)
      ;(/json/i.test(type) ? addJson : addText)(parsed, inner, nesting + 1)
    }
  }
  return rest + text.slice(done)
}

const isQuote = (character: string | undefined): boolean => character === '"' || character === "'" || character === '`'

/** What stands before the CID decides whether it is a link. A CID amid prose is none. */
function linkAt(text: string, cid: string, index: number): Link | undefined {
  let start = index
  while (start > 0 && index - start < longestLead && !/[\s"'`<>(]/.test(text[start - 1] as string)) start--
  const lead = text.slice(start, index)
  const opener = start === 0 ? '' : text[start - 1]
  let end = index + cid.length
  let host: string | undefined
  const subdomain = /^\.ipfs\.([\w-]+(?:\.[\w-]+)*(?::\d+)?)/i.exec(text.slice(end, end + longestLead))
  if (subdomain) {
    host = subdomain[1]
    end += subdomain[0].length
  } else if (/ipfs:\/*(?:ipfs\/+)?$/i.test(lead)) host = undefined
  else if (/(?:^|\/)ipfs\/+$|\.mypinata\.cloud\/files\/$/i.test(lead)) {
    // A URL may stand in the query of another.
    host = /^(?:.*https?:\/\/|\/\/|(?=[\w-]+\.[\w.-]+\/))(?:[^/]*@)?([^/?#]+)\//i.exec(lead)?.[1]
  } else {
    const isAlone = (opener === '' || isQuote(opener)) && /^(?:[/?#"'`]|$)/.test(text.slice(end, end + 1))
    if (!lead.endsWith('../') && !(lead === '' && isAlone)) return undefined
  }
  if (!namesContent(cid)) return undefined
  const [path = '', ...otherPaths] = pathsAt(text, end, opener === '' || isQuote(opener) ? opener : undefined)
  return { cid, path, ...(otherPaths.length > 0 && { otherPaths }), ...(host && { host: host.toLowerCase() }) }
}

/** A collection names one CID thousands of times. */
let lastContent = ''

/** Not a peer's key or a storage deal, which are CIDs too. */
function namesContent(text: string): boolean {
  if (text === lastContent) return true
  const cid = tryParseCid(text)
  if (!cid || !contentCodecs.has(cid.code) || cid.multihash.code === identityHash) return false
  lastContent = text
  return true
}

/** `closer` is the quote that the link opened with, or empty where it opened a JSON string. */
function pathsAt(text: string, start: number, closer: string | undefined): string[] {
  if (text[start] !== '/') return []
  let end = start
  const stops = closer === undefined ? ' \t\n"`<>?#\\' : `${closer}\n"<>?#\\`
  while (end < text.length && end - start < longestPath && !stops.includes(text[end] as string)) end++
  const written = text.slice(start, end)
  // A script adds the rest of the last name.
  if (closer && /^.\s{0,9}\+/.test(text.slice(end, end + 12))) return [pathOf(written.replace(/[^/]*$/, ''))]
  const word = written.replace(/\s.*/s, '')
  const unpunctuated = word.replace(/['.,;:!)\]*]{1,9}$/, '')
  const unbracketed = word.replace(/[')].*/s, '')
  const likely = closer === undefined ? [unpunctuated, word] : [written, word, unpunctuated]
  return [...new Set([...likely, unbracketed].map(pathOf))]
}

/** A template, such as ERC-1155's `{id}.json`, stands for the folder that it fills. */
function pathOf(written: string): string {
  const names = joined([], written)
  const template = names.findIndex((name) => name.includes('{'))
  return (template < 0 ? names : names.slice(0, template)).join('/')
}

/** The names that a URL's path leads to from a folder. */
export function joined(folder: string[], written: string): string[] {
  const names = written.startsWith('/') ? [] : [...folder]
  for (const name of written.split('/').map(percentDecoded)) {
    if (name === '..') names.pop()
    else if (name !== '' && name !== '.') names.push(name)
  }
  return names
}
