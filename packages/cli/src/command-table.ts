import type { CommandModule } from './common/command.ts'

interface CommandEntry {
  group: string
  summary: string
  load(): Promise<CommandModule>
}

function group(title: string, entries: Record<string, [string, CommandEntry['load']]>): Record<string, CommandEntry> {
  return Object.fromEntries(
    Object.entries(entries).map(([name, [summary, load]]) => [name, { group: title, summary, load }]),
  )
}

/** Only the command that runs is loaded. */
export const commands: Record<string, CommandEntry> = {
  ...group('Pins:', {
    pin: ['pin a file, a folder, a CAR or a CID at your providers', () => import('./commands/pin.ts')],
    ls: ['list pins, or the files in one', () => import('./commands/ls.ts')],
    status: ["show where a pin's copies are", () => import('./commands/status.ts')],
    unpin: ['remove a pin and its copies', () => import('./commands/unpin.ts')],
    publish: ['point an IPNS, DNS or ENS name at a pin', () => import('./commands/publish.ts')],
    get: ['read content, verified', () => import('./commands/get.ts')],
    diff: ['list what differs between versions, CIDs or folders', () => import('./commands/diff.ts')],
    gc: ['free space in the store', () => import('./commands/gc.ts')],
  }),
  ...group('Local files:', {
    cid: ['print the CID of a file or folder', () => import('./commands/cid.ts')],
    pack: ['write a file or folder as a CAR', () => import('./commands/pack.ts')],
    unpack: ['verify a CAR and extract it', () => import('./commands/unpack.ts')],
    inspect: ['show what a CAR holds, and what it lacks', () => import('./commands/inspect.ts')],
    match: ['find the settings that give a known CID', () => import('./commands/match.ts')],
  }),
  ...group('Many pins:', {
    migrate: ['move pins between providers, keeping their CIDs', () => import('./commands/migrate.ts')],
    sync: ['make providers match a declared set', () => import('./commands/sync.ts')],
    archive: ['check a git archive, or pin all that its history names', () => import('./commands/archive.ts')],
    audit: ['prove that copies are still there, and repair them', () => import('./commands/audit.ts')],
    receipt: ['sign or verify a record of what is pinned where', () => import('./commands/receipt.ts')],
  }),
  ...group('Service:', {
    serve: ['run the HTTP server', () => import('./commands/serve.ts')],
    worker: ['do background work for a fleet', () => import('./commands/worker.ts')],
    token: ["manage the server's access tokens", () => import('./commands/token.ts')],
    fleet: ["list a fleet's processes, or move a home into one", () => import('./commands/fleet.ts')],
  }),
  ...group('Setup:', {
    provider: ['add, list and check providers', () => import('./commands/provider.ts')],
    key: ['manage the keys that sign receipts', () => import('./commands/key.ts')],
    backup: ['write a copy of the ledger', () => import('./commands/backup.ts')],
    restore: ['bring back the ledger from a backup', () => import('./commands/restore.ts')],
    rebuild: ['rebuild the ledger from the store and the providers', () => import('./commands/rebuild.ts')],
    completion: ["print a shell's completion script", () => import('./commands/completion.ts')],
  }),
}
