import { CarpinError } from '../util/errors.ts'
import type { PackOptions, Skipped } from './types.ts'

/** Why a path, relative to the input, is left out, if it is. `name` is its last part. */
export type Filter = (path: string, name: string, isFolder: boolean) => Skipped['reason'] | undefined

export async function createFilter({ hidden, ignore = [] }: PackOptions): Promise<Filter> {
  const rules = await Promise.all(ignore.map(compileRule))
  return (path, name, isFolder) => {
    if (rules.length > 0 && rules.some((matches) => matches(path, isFolder))) return 'ignored'
    return !hidden && name.startsWith('.') ? 'hidden' : undefined
  }
}

/** Globs are anchored as in .gitignore: by a slash anywhere but at the end. */
async function compileRule(glob: string): Promise<(path: string, isFolder: boolean) => boolean> {
  const { default: picomatch } = await import('picomatch')
  const foldersOnly = glob.endsWith('/')
  const body = foldersOnly ? glob.slice(0, -1) : glob
  const anchored = body.includes('/') ? body.replace(/^\.?\//, '') : `**/${body}`
  if (body === '' || anchored === '' || glob.startsWith('!')) {
    throw new CarpinError('invalid_argument', `${JSON.stringify(glob)} is not a glob to ignore`, {
      hint: 'Use a pattern such as "*.log" or "build/". A leading "!" is not supported; write "\\!" for the character.',
    })
  }
  const matches = picomatch(anchored, { dot: true, windows: false, noextglob: true, strictSlashes: true })
  return (path, isFolder) => (isFolder || !foldersOnly) && matches(path)
}
