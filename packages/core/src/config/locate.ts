import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import { defaultHome } from '../util/default-home.ts'
import type { LoadConfigOptions } from './types.ts'

const fileNames = ['carpin.yaml', 'carpin.yml', 'carpin.json']

/** No shell has expanded a `~` that comes from a file. A URL, such as s3://bucket, is left as it is. */
export function resolvePath(folder: string, path: string): string {
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(path)) return path
  return /^~($|[/\\])/.test(path) ? join(homedir(), path.slice(1)) : resolve(folder, path)
}

export interface Location {
  /** A file that was named, whether or not it exists, or else the first that the search found. */
  file: string | undefined
  /** The home's own file, where the search found one in the working folder first. */
  hidden?: string | undefined
  home: string
  /** Whether a flag or a variable chose the home, so that the file cannot. */
  homeIsFixed: boolean
}

export function locate({ cwd = process.cwd(), env = process.env, ...options }: LoadConfigOptions): Location {
  const namedHome = options.home || env.CARPIN_HOME
  const namedFile = options.file || env.CARPIN_CONFIG
  const home = namedHome ? resolvePath(cwd, namedHome) : defaultHome()
  const homeIsFixed = Boolean(namedHome)
  if (namedFile) return { file: resolvePath(cwd, namedFile), home, homeIsFixed }
  const [here, inHome] = [cwd, home].map((folder) => fileNames.map((name) => resolve(folder, name)).find(existsSync))
  return { file: here ?? inHome, hidden: here && here !== inHome ? inHome : undefined, home, homeIsFixed }
}
