import { createInterface } from 'node:readline'
import { Writable } from 'node:stream'
import { CarpinError } from '@carpin/core'
import type { Terminal } from './terminal.ts'

/** Asks for one line. What is typed for a hidden one is not echoed. */
export async function ask(terminal: Terminal, question: string, { hidden = false } = {}): Promise<string> {
  const output = hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : terminal.stderr
  const reader = createInterface({ input: terminal.stdin, output, terminal: true, signal: terminal.signal })
  // Echo is off by now, so nothing typed after the question appears can show.
  if (hidden) terminal.stderr.write(question)
  try {
    return await new Promise<string>((resolve, reject) => {
      reader.once('close', () => reject(new CarpinError('aborted', 'No answer was given')))
      reader.question(question, resolve)
    })
  } finally {
    reader.close()
    if (hidden) terminal.stderr.write('\n')
  }
}
