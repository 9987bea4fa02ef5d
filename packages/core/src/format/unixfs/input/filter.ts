import { CarpinError } from '../../../util/errors.ts'
import type { PackSettings } from '../types.ts'
import type { Skipped } from './types.ts'

/**
 * Why a path, relative to the input, is left out, if it is. `name` is its last part. While `isFolder` is not known,
 * only what would be left out either way is.
 */
export type Filter = (path: string, name: string, isFolder: boolean | undefined) => Skipped['reason'] | undefined

export async function createFilter({ hidden, ignore = [], include = [] }: PackSettings): Promise<Filter> {
  const ignored = await Promise.all(ignore.map(compileIgnore))
  const included = await Promise.all(include.map(compileInclude))
  return (path, name, isFolder) => {
    if (ignored.length > 0 && ignored.some((matches) => matches(path, isFolder ?? false))) return 'ignored'
    if (hidden) return undefined
    if (included.length === 0) return name.startsWith('.') ? 'hidden' : undefined
    const hasDotName = path.startsWith('.') || path.includes('/.')
    return hasDotName && !included.some((takes) => takes(path, isFolder ?? true)) ? 'hidden' : undefined
  }
}

type Rule = (path: string, isFolder: boolean) => boolean

const globOptions = { windows: false, noextglob: true, strictSlashes: true }

/** Globs are anchored as in .gitignore: by a slash anywhere but at the end. */
function parseGlob(glob: string, verb: string): { body: string; isAnchored: boolean; foldersOnly: boolean } {
  const foldersOnly = glob.endsWith('/')
  const whole = foldersOnly ? glob.slice(0, -1) : glob
  const body = whole.replace(/^\.?\//, '')
  if (body === '' || glob.startsWith('!')) {
    const examples = verb === 'ignore' ? '"*.log" or "build/"' : '".well-known"'
    throw new CarpinError('invalid_argument', `${JSON.stringify(glob)} is not a glob to ${verb}`, {
      hint: `Use a pattern such as ${examples}. A leading "!" is not supported; write "\\!" for the character.`,
    })
  }
  return { body, isAnchored: whole.includes('/'), foldersOnly }
}

async function compileIgnore(glob: string): Promise<Rule> {
  const { default: picomatch } = await import('picomatch')
  const { body, isAnchored, foldersOnly } = parseGlob(glob, 'ignore')
  const matches = picomatch(isAnchored ? body : `**/${body}`, { ...globOptions, dot: true })
  return (path, isFolder) => (isFolder || !foldersOnly) && matches(path)
}

/** For a path with a dot name in it. No wildcard stands for that dot, so `.well-known/**` takes no `.env` along. */
async function compileInclude(glob: string): Promise<Rule> {
  const { default: picomatch } = await import('picomatch')
  const { body, isAnchored, foldersOnly } = parseGlob(glob, 'include')
  const matches = picomatch(body, globOptions)
  const parts = body.split(/\/(?![^{]*\})/)
  const foldersOnTheWay = parts.slice(1).map((_, index) => parts.slice(0, index + 1).join('/'))
  const leadsToMatch = picomatch(foldersOnTheWay, globOptions)
  return (path, isFolder) => {
    const names = path.split('/')
    const lastDotName = names.findLastIndex((name) => name.startsWith('.'))
    const isMatchAt = (depth: number): boolean =>
      (isFolder || !foldersOnly || depth < names.length - 1) &&
      matches(names.slice(isAnchored ? 0 : depth, depth + 1).join('/'))
    if (!isAnchored) return isMatchAt(lastDotName)
    return names.some((_, depth) => depth >= lastDotName && isMatchAt(depth)) || (isFolder && leadsToMatch(path))
  }
}
