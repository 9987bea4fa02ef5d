import {
  type Document,
  type ErrorCode,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Pair,
  parseDocument,
  visit,
  type YAMLMap,
} from 'yaml'
import { CarpinError } from '../errors.ts'
import type { KeyPath } from './problem.ts'

/** A parsed file. JSON is read as YAML, which it is, so that its errors have lines too. */
export interface ConfigDocument {
  yaml: Document
  data: unknown
  /** The line of the key, or of the nearest key above it that the file has. */
  lineOf(path: KeyPath): number
  /** A value as it was typed, before `0123` became a number. */
  sourceOf(path: KeyPath): string | undefined
}

const quoteIt = 'Put a value in quotes if it holds ${...} or ": ", or starts with one of ! & * @ % ` [ {'
const indent = 'Line each key up with those beside it, and put a space after its colon.'

// The parser's own messages quote the text, which may be a secret.
export const syntaxErrors: Partial<Record<ErrorCode, [reason: string, hint: string]>> = {
  TAB_AS_INDENT: ['it is indented with a tab', 'Indent with spaces.'],
  DUPLICATE_KEY: ['this key appears twice', 'Merge the two, or rename one.'],
  MULTIPLE_DOCS: ['a second document starts here', 'Remove the "---" line.'],
  BAD_DQ_ESCAPE: ['a backslash in double quotes starts no known escape', 'Use single quotes, or double the backslash.'],
  BAD_INDENT: ['the indentation is wrong, or a bracket is not closed', indent],
  BLOCK_AS_IMPLICIT_KEY: ['a key is out of line, or a value holds ": "', `${indent}\n${quoteIt}`],
  MULTILINE_IMPLICIT_KEY: ['a key has no colon, or is out of line', indent],
  MISSING_CHAR: ['a quote, bracket, comma or colon is missing', quoteIt],
}

/** What pasting from a web page or a chat leaves in a document, and how to read it all the same. */
const pasteMarks: [pattern: RegExp, reason: string, hint: string, mend: (found: string) => string][] = [
  [/^```.*/gm, 'this is a Markdown fence', 'Remove the line.', () => ''],
  [/^[ \t]*\/\/(?:\s.*)?$/gm, 'YAML and JSON have no "//" comments', 'Remove the line.', () => ''],
  [
    /^ *\u00a0[ \u00a0]*|(?<=^[ \u00a0]{0,99}(?:-|[\w.-]{1,255}:) ?)\u00a0+(?!.*: )|(?<=\S)\u00a0+$/gm,
    'this is a no-break space',
    'Type a plain space in its place.',
    (found) => ' '.repeat(found.length),
  ],
]

export function withoutPasteMarks(text: string): string {
  if (!/\u00a0|```|\/\//.test(text)) return text
  return pasteMarks.reduce((mended, [pattern, , , mend]) => mended.replace(pattern, mend), text)
}

// The parser's own search for repeated keys takes quadratic time.
export const yamlOptions = { merge: true, prettyErrors: false, stringKeys: true, uniqueKeys: false }

/** `code` is that of the error for bad syntax. */
export function parseConfig(
  file: string,
  text: string,
  code: 'invalid_config' | 'invalid_input' = 'invalid_config',
): ConfigDocument {
  const lineCounter = new LineCounter()
  const yaml = parseDocument(text, { ...yamlOptions, lineCounter })
  const refuse = refusing(file, lineCounter, code)
  // carpin rewrites a configuration, so there the text must be mended, and not only read as if it were.
  for (const [pattern, reason, hint] of code === 'invalid_config' || yaml.errors.length > 0 ? pasteMarks : []) {
    const offset = text.search(pattern)
    if (offset >= 0) refuse(offset, [reason, hint])
  }
  return checkDocument(yaml, lineCounter, refuse)
}

type Refuse = (offset: number, cause?: [reason: string, hint: string]) => never

export function refusing(file: string, lineCounter: LineCounter, code: 'invalid_config' | 'invalid_input'): Refuse {
  return (offset, [reason, hint] = ['this is not valid YAML or JSON', quoteIt]) => {
    const { line, col } = lineCounter.linePos(offset)
    throw new CarpinError(code, `${file}:${line}:${col}: ${reason}`, { hint })
  }
}

export function checkDocument(yaml: Document.Parsed, lineCounter: LineCounter, refuse: Refuse): ConfigDocument {
  // An unknown tag is only a warning, but "password: !abc" would read as empty.
  const [error] = [...yaml.errors, ...yaml.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')]
  if (error) refuse(error.pos[0], syntaxErrors[error.code])
  visit(yaml, {
    Map(_, { items }) {
      const seen = new Set<unknown>()
      for (const { key } of items) {
        if (!isScalar(key)) continue
        if (seen.has(key.value)) refuse(key.range?.[0] ?? 0, syntaxErrors.DUPLICATE_KEY)
        seen.add(key.value)
      }
    },
    Alias(_, alias, ancestors) {
      const target = alias.resolve(yaml)
      if (!target || ancestors.includes(target)) refuse(alias.range?.[0] ?? 0)
    },
    Scalar(_, { type, value, range }) {
      if (type !== 'PLAIN' || !/^[“‘„].*[”’“]$/.test(String(value))) return
      refuse(range?.[0] ?? 0, ['this value is in curly quotes', 'Use straight quotes.'])
    },
  })
  let data: unknown
  try {
    data = yaml.toJS()
  } catch {
    refuse(0, ['its aliases cannot be expanded', 'Write the values out.'])
  }

  const pairsByKey = new Map<YAMLMap, Map<string, Pair>>()
  const pairOf = (map: YAMLMap, key: string | number): Pair | undefined => {
    if (!pairsByKey.has(map)) pairsByKey.set(map, new Map(map.items.map((pair) => [String(pair.key), pair])))
    return pairsByKey.get(map)?.get(String(key))
  }

  return {
    yaml,
    data: data ?? {},
    lineOf(path) {
      let node: unknown = yaml.contents
      let offset = yaml.contents?.range[0] ?? 0
      for (const key of path) {
        const pair = isMap(node) ? pairOf(node, key) : undefined
        node = isSeq(node) ? node.items[Number(key)] : pair?.value
        const marker = pair?.key ?? node
        if (isNode(marker)) offset = marker.range?.[0] ?? offset
      }
      return lineCounter.linePos(offset).line
    },
    sourceOf(path) {
      const node = yaml.getIn(path, true)
      return isScalar(node) ? node.source : undefined
    },
  }
}
