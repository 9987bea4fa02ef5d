// A document whose bulk is one long map, at its top or under a key there. The parser takes forty times a text's size in
// memory, so that map's finished entries are taken off its stack, and read a batch at a time.
import { Composer, type CST, type Document, isMap, isScalar, Lexer, LineCounter, Parser } from 'yaml'
import { CarpinError } from '../errors.ts'
import {
  type ConfigDocument,
  checkDocument,
  refusing,
  syntaxErrors,
  withoutPasteMarks,
  yamlOptions,
} from './document.ts'
import { isRecord } from './problem.ts'

export type LargeDocument = Pick<ConfigDocument, 'data' | 'lineOf'>
type MapToken = CST.BlockMap | CST.FlowCollection

const lexemesInBatch = 20_000
const mostLexemesHeld = 600_000
const leastEntriesInBatch = 50

const isMapToken = (token: CST.Token | undefined): token is MapToken =>
  token?.type === 'block-map' || (token?.type === 'flow-collection' && token.start.source === '{')

/** The map as if it ended after these items. */
function closed(map: MapToken, items: CST.CollectionItem[]): MapToken {
  const end = [{ type: 'flow-map-end', offset: map.offset, indent: map.indent, source: '}' }]
  return { ...map, items, ...(map.type === 'flow-collection' && { end }) } as MapToken
}

function hasAnchor({ start, sep = [], value }: CST.CollectionItem): boolean {
  const inner: CST.CollectionItem[] = value && 'items' in value ? value.items : []
  return [...start, ...sep].some(({ type }) => type === 'anchor') || inner.some(hasAnchor)
}

/** It uses `pieces` up. `onEntries` is told how many the long map has so far. */
export function parseLarge(file: string, pieces: string[], onEntries: (count: number) => void): LargeDocument {
  const lineCounter = new LineCounter()
  const refuse = refusing(file, lineCounter, 'invalid_input')
  const [lexer, parser] = [new Lexer(), new Parser(lineCounter.addNewLine)]
  const tokens: CST.Token[] = []
  /** The long map: the key that it lies under, what has been read of it, and where each of its keys stands. */
  let long: { token: MapToken; key: string | undefined; data: object; offsets: Map<string, number> } | undefined

  function compose(from: CST.Token[]): ConfigDocument {
    const [first, second] = new Composer(yamlOptions).compose(from, true, parser.offset)
    if (second) refuse(second.range[0], syntaxErrors.MULTIPLE_DOCS)
    return checkDocument(first as Document.Parsed, lineCounter, refuse)
  }

  function keep({ yaml, data }: ConfigDocument, { key, data: kept, offsets }: NonNullable<typeof long>): void {
    const map = key === undefined ? yaml.contents : yaml.get(key, true)
    for (const pair of isMap(map) ? map.items : []) {
      if (!isScalar(pair.key)) continue
      const [name, offset] = [String(pair.key.value), pair.key.range?.[0] ?? 0]
      if ((offsets.get(name) ?? offset) !== offset) refuse(offset, syntaxErrors.DUPLICATE_KEY)
      offsets.set(name, offset)
    }
    const batch = key !== undefined && isRecord(data) ? data[key] : data
    Object.defineProperties(kept, Object.getOwnPropertyDescriptors(batch ?? {}))
    onEntries(offsets.size)
  }

  /** False if there is no batch to take. The first entry stays, as do those that a later alias may name. */
  function takeBatch(): boolean {
    const [document, top, inner] = parser.stack
    if (document?.type !== 'document' || !isMapToken(top)) return false
    const token = long?.token ?? [top, inner].find((map) => isMapToken(map) && map.items.length > leastEntriesInBatch)
    if (!isMapToken(token) || (token !== top && token !== inner)) return false
    const items: CST.CollectionItem[] = token.items
    const finished = items.slice(0, -2)
    const last = top.items.at(-1) as CST.CollectionItem
    const batch = closed(token, finished)
    const value = token === top ? batch : closed(top, [...top.items.slice(0, -1), { ...last, value: batch }])
    const read = compose([...tokens, { ...document, value }])
    const under = token !== top && isMap(read.yaml.contents) ? String(read.yaml.contents.items.at(-1)?.key) : undefined
    long ??= { token, key: under, data: {}, offsets: new Map() }
    keep(read, long)
    const staying = finished.filter((item, index) => index === 0 || hasAnchor(item))
    items.splice(0, finished.length, ...staying)
    // An entry is taken to begin where the one before it ends, unless a token of its own says otherwise.
    for (const { start, key } of items) {
      if (key && start.length === 0) start.push({ type: 'space', offset: key.offset, indent: token.indent, source: '' })
    }
    return staying.length < finished.length / 2
  }

  let held = 0
  lineCounter.addNewLine(0)
  for (let isLast = false; !isLast; ) {
    const piece = withoutPasteMarks(pieces.shift() ?? '')
    isLast = pieces.length === 0
    for (const lexeme of lexer.lex(piece, !isLast)) {
      tokens.push(...parser.next(lexeme))
      if (++held % lexemesInBatch === 0 && takeBatch()) held = 0
      if (held < mostLexemesHeld) continue
      throw new CarpinError('limit_exceeded', `${file} has too much besides its entries to be read`, {
        hint: 'Split it, or take out its comments, anchors and long lists.',
      })
    }
  }
  const rest = compose([...tokens, ...parser.end()])
  if (!long) return rest
  keep(rest, long)
  const { key, data, offsets } = long
  return {
    data: key === undefined ? data : { ...(rest.data as object), [key]: data },
    lineOf(path) {
      const name = key === undefined ? path[0] : path[0] === key ? path[1] : undefined
      const offset = name === undefined ? undefined : offsets.get(String(name))
      return offset === undefined ? rest.lineOf(path) : lineCounter.linePos(offset).line
    },
  }
}
