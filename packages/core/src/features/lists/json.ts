// JSON as providers print it: one document, one after another, or one on each line. It is parsed here because a list
// may be larger than memory, and because each item needs its line.
import { findColumns, isAside, type ListBuilder, type ListRecord, rootIn } from './entries.ts'

interface Value {
  key: string
  line: number
  /** Empty for a container, a boolean or null. */
  text: string
  children?: Value[]
  isArray?: boolean
  /** How many of its children have been read and let go. */
  gone?: number
}

/** Where providers put the items of a listing. */
const listKeys = /^(?:rows|results|files|filelist|items|pins|cids|uploads|keys|data|value)$/i
const totalKeys = /^(?:count|total|total_?(?:files|count))$/i
const cursorKeys = /^(?:next_?page_?token|(?:next_?)?cursor)$/i
/** A string that is not closed on its line is a token too, so that it can wait for the next piece or be refused. */
const tokens = /"[^"\\\n]*(?:\\.[^"\\\n]*)*["\\]?|\/\/.*|^```.*|^#.*|[[\]{}\n]|[^\s[\]{},:"]+/gm
const mostHeld = 20_000
const maxDepth = 64
const maxTokenLength = 4_000_000

function isWhole(json: string): boolean {
  try {
    return typeof JSON.parse(json) === 'object'
  } catch {
    return false
  }
}

const childOf = (value: Value, key: string): Value | undefined => value.children?.find((child) => child.key === key)
/** A link is written `{"/": CID}`. */
const textOf = (value: Value): string => value.text || (childOf(value, '/')?.text ?? '')

/** An object that describes one pin. A Pinning Service API status has its fields under `pin`. */
function recordOf(value: Value): (ListRecord & { fields: Value[] }) | undefined {
  if (!value.children || value.isArray || value.gone) return undefined
  const pin = childOf(value, 'pin')
  const fields = [...(pin?.children ?? []), ...value.children.filter((child) => child !== pin || !pin.children)]
  const values = fields.map(textOf)
  const keys = fields.map(({ key }, index) => (values[index] === '' ? '' : key === '/' ? 'cid' : key))
  const { cid, name } = findColumns(keys)
  const nested = childOf(value, 'metadata')
  const given = values[name] ?? (nested && childOf(nested, 'name')?.text) ?? ''
  return cid < 0 ? undefined : { fields, keys, values, cid, name: given.trim() }
}

const holdsCid = (value: Value): boolean =>
  !isAside(value.key) && Boolean(rootIn(value.key) ?? rootIn(value.text) ?? value.children?.some(holdsCid))

export class JsonReader {
  readonly #builder: ListBuilder
  /** Then a bad line spoils only itself. */
  readonly #isByLine: boolean
  #open: Value[] = []
  #key: string | undefined
  #rest = ''
  #line = 1
  #lastLine = 1
  #held = 0
  /** How many lists lie around the item that is being read. */
  #depth = 0
  #isBroken = false
  readonly #pages = { items: 0, total: 0, line: 1, hasMore: false }

  constructor(builder: ListBuilder, start: string) {
    this.#builder = builder
    this.#isByLine = (start.match(/^[[{"\]}].*/gm) ?? []).slice(0, 3).filter(isWhole).length >= 2
  }

  push(piece: string, isLast = false): void {
    const text = this.#rest + piece
    this.#rest = ''
    for (const { 0: token, index } of text.matchAll(tokens)) {
      if (token === '\n') {
        if (this.#isByLine) this.#endValue()
        this.#line++
      } else if (!isLast && index + token.length === text.length && token.length < maxTokenLength) this.#rest = token
      else if (!this.#isBroken && !/^(?:\/\/|```|#)/.test(token)) {
        this.#lastLine = this.#line
        this.#isBroken = !this.#take(token)
      }
    }
  }

  end(): void {
    this.push('', true)
    this.#endValue()
    const { items, total, line, hasMore } = this.#pages
    if (total <= items && !hasMore) return
    const part = total > items ? `it has ${items} of ${total} pins` : 'it points to a next page, and so may lack pins'
    this.#builder.warn({ line, kind: 'partial', message: `${part}. Add the other pages to the file` })
  }

  #endValue(): void {
    if (this.#isBroken || this.#open.length > 0) {
      const message = this.#isByLine ? 'it is not valid JSON' : 'the JSON is broken or cut short, here or above'
      this.#builder.problem(this.#lastLine, message)
    }
    this.#open = []
    this.#key = undefined
    this.#isBroken = false
  }

  /** False if the token cannot stand here. Commas and colons say nothing that the order does not. */
  #take(token: string): boolean {
    const parent = this.#open.at(-1)
    if (token === ']' || token === '}') {
      if (!parent || parent.isArray !== (token === ']') || this.#key !== undefined) return false
      this.#open.pop()
      if (this.#open.length === 0) this.#readItem(parent, '')
      return true
    }
    const opens = token === '[' || token === '{'
    let text = ''
    try {
      const scalar: unknown = opens ? null : JSON.parse(token)
      if (typeof scalar === 'string' || typeof scalar === 'number') text = String(scalar)
    } catch {
      return false
    }
    if (parent && !parent.isArray && this.#key === undefined) {
      this.#key = text
      return token.startsWith('"')
    }
    if (!parent) this.#held = 0
    else if (++this.#held > mostHeld) this.#letGo()
    const value: Value = { key: this.#key ?? '', line: this.#line, text }
    this.#key = undefined
    parent?.children?.push(value)
    if (opens) this.#open.push(Object.assign(value, { children: [], isArray: token === '[' }))
    else if (!parent) this.#readItem(value, '')
    return this.#open.length <= maxDepth
  }

  /** Reads the finished children of the largest open container. One that large is a list, whatever its key. */
  #letGo(): void {
    this.#held = 0
    const lengths = this.#open.map(({ children = [] }) => children.length)
    const depth = lengths.indexOf(Math.max(...lengths))
    const list = this.#open[depth] as Value
    const isInRecord = this.#open.slice(0, depth).some(recordOf)
    const finished = list.children?.splice(0, list.children.length - 1) ?? []
    list.gone = (list.gone ?? 0) + finished.length
    if (isInRecord) for (const item of finished) this.#notice(item)
    else this.#readChildren({ ...list, children: finished })
  }

  /** `key` is the item's key in a map: a name, or a CID as in Kubo's listing. */
  #readItem(item: Value, key: string): void {
    const { line, text, children, isArray } = item
    const isKeyed = rootIn(key) !== undefined
    const keyed = { ...item, children: [...(children ?? []), { key: 'cid', line, text: key }] }
    const record = recordOf(item) ?? (isKeyed && children ? recordOf(keyed) : undefined)
    if (record) {
      const cid = record.values[record.cid] ?? ''
      if (!this.#builder.addRecord(line, { ...record, name: record.name || (cid === key ? '' : key.trim()) }))
        this.#builder.refuse(line, cid)
      for (const field of record.fields) if (field.children || rootIn(field.key)) this.#notice(field)
    } else if (!children) {
      if (isKeyed && !rootIn(text)) this.#builder.addText(line, key, text)
      else this.#builder.addText(line, text, key)
    } else if (isArray) {
      // A row such as [CID, NAME].
      const isRow =
        children.length === 2 && children.filter((cell) => rootIn(cell.text)).length === 1 && this.#depth > 0
      const [first, second] = children
      if (isRow && first && second && !first.children && !second.children) this.#readItem(second, first.text)
      else this.#readChildren(item, key)
    } else this.#readWrapper(item)
    if (isKeyed && record?.values[record.cid] !== key) this.#builder.notice(line, key)
  }

  #readChildren({ children = [] }: Value, name = ''): void {
    this.#depth++
    for (const child of children) this.#readItem(child, child.key || name)
    this.#depth--
  }

  /** An object that is no pin: a page around lists, or a map. */
  #readWrapper(wrapper: Value): void {
    const { children = [], line } = wrapper
    const isList = (child: Value): boolean =>
      child.children !== undefined &&
      (listKeys.test(child.key) ? !recordOf(child) : child.isArray === true && holdsCid(child))
    const lists = children.filter(isList)
    if (lists.length === 0 || wrapper.gone) {
      const only = children.find((child) => listKeys.test(child.key) && child.children)
      if (only && !wrapper.gone) lists.push(only)
      else {
        if (this.#depth === 0 || wrapper.gone || holdsCid(wrapper)) this.#readChildren(wrapper)
        else this.#builder.refuse(line, '')
        return
      }
    }
    for (const child of children) {
      this.#builder.notice(child.line, child.key)
      if (!lists.includes(child)) this.#readBeside(child)
      else if (child.isArray) this.#readChildren(child)
      else if (child.children?.length) this.#readItem(child, '')
    }
    const items = lists.reduce(
      (sum, { isArray, gone = 0, children = [] }) => sum + (isArray ? gone + children.length : 0),
      0,
    )
    if (!lists.some(({ isArray }) => isArray)) return
    const total = Number(children.find(({ key }) => totalKeys.test(key))?.text) || 0
    const hasMore = items > 0 && children.some(({ key, text }) => cursorKeys.test(key) && text !== '')
    Object.assign(this.#pages, {
      line,
      hasMore,
      items: this.#pages.items + items,
      total: Math.max(this.#pages.total, total),
    })
  }

  /** What stands beside a page's lists is a pin only if it is plainly one. */
  #readBeside(value: Value): void {
    if (cursorKeys.test(value.key) || isAside(value.key)) return
    if (rootIn(value.text) || (recordOf(value) && holdsCid(value))) this.#readItem(value, value.key)
    else this.#notice(value)
  }

  #notice({ key, line, text, children = [] }: Value): void {
    if (isAside(key)) return
    this.#builder.notice(line, `${key} ${text}`)
    for (const child of children) this.#notice(child)
  }
}
