// Where a command reads content from.
import type { Config } from '@carpin/core'
import { Option } from 'commander'
import { usageError } from './errors.ts'

export interface SourceFlags {
  gateway?: string[]
  router?: string[]
}

/** For a flag that may be repeated, or given a list. A comma that is part of a URL stays in it. */
export const urlsArgument = (text: string, previous: string[] = []): string[] => [
  ...previous,
  ...text.split(/,(?=https?:\/\/)/i),
]

export function urlArgument(flag: string, example: string): (text: string, previous?: string[]) => string[] {
  return (text, previous) => {
    if (/^https?:\/\/\S+$/i.test(text)) return urlsArgument(text, previous)
    // Commander's own error would quote the value, which may hold a key.
    throw usageError(`${flag} needs an http or https URL`, `Write it like ${example}.`)
  }
}

export function routerOption(): Option {
  const option = new Option('--router <url>', 'ask this router who holds a CID, not the configured ones (repeatable)')
  return option.argParser(urlArgument('--router', 'https://delegated-ipfs.dev'))
}

export const sourcesFrom = ({ gateway, router }: SourceFlags): Config => ({ gateways: gateway, routers: router })
