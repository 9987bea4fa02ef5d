// Recognises a repeated encryption, without giving a reader of the ledger any way to test a guess.
import { createHmac, randomBytes } from 'node:crypto'
import { readSecret, writeSecret } from '../../util/secret-files.ts'
import type { Context } from '../context.ts'
import { stretch } from './passphrase.ts'

const secretFile = 'fingerprint'

async function homeSecret({ home, ledger }: Context, signal: AbortSignal): Promise<string> {
  const create = async (): Promise<string> => {
    const existing = await readSecret(home, secretFile)
    if (existing) return existing
    const secret = `${randomBytes(32).toString('hex')}\n`
    await writeSecret(home, secretFile, secret)
    return secret
  }
  return (await readSecret(home, secretFile)) || ledger.locks.holding('fingerprint-secret', create, { signal })
}

/** A passphrase is stretched as age does it, so even the home's secret makes guessing one no cheaper. */
export async function fingerprintOf(
  context: Context,
  facts: unknown[],
  passphrase: string | undefined,
  signal: AbortSignal,
): Promise<string> {
  const secret = Buffer.from((await homeSecret(context, signal)).trim())
  const key = passphrase === undefined ? secret : await stretch(passphrase, secret)
  return createHmac('sha256', key).update(JSON.stringify(facts)).digest('hex')
}
