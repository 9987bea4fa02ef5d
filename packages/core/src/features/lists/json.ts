import { findColumns, type ListBuilder, rootIn } from './entries.ts'

type JsonObject = Record<string, unknown>

/** Where providers put the items of a listing. */
const listKeys = new Set(['rows', 'results', 'files', 'items', 'pins', 'cids', 'uploads', 'keys', 'data', 'value'])
const maxWrapping = 4

const isObject = (value: unknown): value is JsonObject => typeof value === 'object' && value !== null
const textOf = (value: unknown): string => (typeof value === 'string' || typeof value === 'number' ? `${value}` : '')

/** Reads JSON, or one JSON value on each line. */
export function readJson(text: string, builder: ListBuilder): void {
  const whole = tryParse(text)
  if (!(whole instanceof SyntaxError)) {
    readDocument(whole, text, 1, builder)
    return
  }
  const lines = text.split('\n')
  const firstLines = lines.filter((line) => line.trim() !== '').slice(0, 2)
  if (!firstLines.some((line) => /^[[{]/.test(line) && !(tryParse(line) instanceof Error))) {
    // Node's message can quote the text, which may hold a secret.
    const position = Number(/position (\d+)/.exec(whole.message)?.[1] ?? text.trimEnd().length)
    builder.problem(text.slice(0, position).split('\n').length, 'the JSON is broken or cut short, here or above')
    return
  }
  lines.forEach((line, index) => {
    if (line.trim() === '') return
    const value = tryParse(line)
    if (value instanceof SyntaxError) builder.problem(index + 1, 'it is not valid JSON')
    else readDocument(value, line, index + 1, builder)
  })
}

function tryParse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    return error
  }
}

function readDocument(document: unknown, text: string, firstLine: number, builder: ListBuilder): void {
  const path: string[] = []
  let items = document
  while (isObject(items) && !Array.isArray(items) && path.length < maxWrapping && !fieldsOf(items)) {
    const wrapper = items
    const keys = Object.keys(wrapper).filter((key) => isObject(wrapper[key]))
    const key = keys.find((key) => listKeys.has(key.toLowerCase())) ?? keys.find((key) => Array.isArray(wrapper[key]))
    if (key === undefined) break
    path.push(key)
    items = wrapper[key]
  }
  if (!isObject(items) || fieldsOf(items)) {
    readItem(items, '', firstLine, builder)
    return
  }
  const lines = linesOfChildren(text, path, firstLine)
  for (const [key, item] of Object.entries(items)) {
    readItem(item, Array.isArray(items) ? '' : key, lines.get(key) ?? firstLine, builder)
  }
}

/** The fields of an object that describes one pin. A Pinning Service API status has them under `pin`. */
function fieldsOf(object: JsonObject): { cid: string; name: string; skip: boolean } | undefined {
  if (Array.isArray(object)) return undefined
  const item = isObject(object.pin) ? object.pin : object
  const values = Object.values(item)
  const columns = findColumns(Object.keys(item))
  const value = values[columns.cid]
  const cid = textOf(isObject(value) ? value['/'] : value) || textOf(item['/'])
  if (cid === '') return undefined
  const name = textOf(values[columns.name]) || (isObject(item.metadata) ? textOf(item.metadata.name) : '')
  return { cid, name, skip: item.Type === 'indirect' || Boolean(values[columns.unpinned]) }
}

/** `key` is the item's key in a map: a name, or a CID as in Kubo's listing. */
function readItem(item: unknown, key: string, line: number, builder: ListBuilder): void {
  const fields = isObject(item) ? (fieldsOf(item) ?? fieldsOf({ ...item, cid: key })) : undefined
  if (fields?.skip) return
  if (fields) builder.addText(line, fields.cid, fields.name || (fields.cid === key ? '' : key))
  else if (rootIn(key) && !rootIn(textOf(item))) builder.addText(line, key, textOf(item))
  else builder.addText(line, textOf(item), key)
}

/** The line on which each child of the array or object at `path` starts, in valid JSON. */
function linesOfChildren(text: string, path: string[], firstLine: number): Map<string, number> {
  const lines = new Map<string, number>()
  const open: { key: string; index: number | undefined; fresh: boolean }[] = []
  let line = firstLine
  for (const [token] of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},\n]|[\w.+-]+/g)) {
    const parent = open.at(-1)
    if (token === '\n') line++
    else if (token === ']' || token === '}') open.pop()
    else if (token === ',' && parent) parent.fresh = true
    else {
      if (parent?.fresh && open.length <= path.length + 1) {
        parent.fresh = false
        parent.key = parent.index === undefined ? JSON.parse(token) : String(parent.index++)
        if (open.length > path.length && path.every((key, at) => open[at]?.key === key)) lines.set(parent.key, line)
      }
      if (token === '[' || token === '{') open.push({ key: '', index: token === '[' ? 0 : undefined, fresh: true })
    }
  }
  return lines
}
