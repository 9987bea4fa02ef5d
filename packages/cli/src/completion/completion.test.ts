import { execFileSync, spawnSync } from 'node:child_process'
import { describe, expect, test } from 'vitest'
import { writeTree } from '../../../../test/support/files.js'
import { runInProcess } from '../../../../test/support/terminal.js'

/** For each shell, code that prints what the script offers for the words in $LINE. */
const drivers = {
  bash: `COMP_WORDS=($LINE); [[ $LINE == *' ' ]] && COMP_WORDS+=(''); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1))
    source ./script; _carpin; printf '%s\\n' "\${COMPREPLY[@]}"`,
  zsh: `compdef() {}; _files() {}; _describe() { print -l -- \${(M)\${\${(P)2}%%:*}:#$PREFIX*} }
    words=("\${(@s: :)LINE}"); CURRENT=$#words; PREFIX=$words[-1]; source ./script; _carpin`,
  fish: `source ./script; complete -C "$LINE" | string replace -r '\\t.*' '' | string match -v script; true`,
}

for (const [shell, driver] of Object.entries(drivers)) {
  const isAbsent = spawnSync(shell, ['--version']).status !== 0
  if (isAbsent) console.warn(`SKIPPING the completion tests for ${shell}: it is not on the PATH`)

  describe.skipIf(isAbsent)(shell, async () => {
    const cwd = writeTree({ script: (await runInProcess(['completion', shell])).stdout })
    test.each([
      ['carpin unp', ['unpack', 'unpin']],
      ['carpin --json provider ch', ['check']],
      ['carpin provider check --rou', ['--round-trip']],
      ['carpin pin site --cop', ['--copies']],
      ['carpin ls --js', ['--json']],
      ['carpin pin --profile unixfs-', ['unixfs-v0-2015', 'unixfs-v1-2025']],
      ['carpin completion ', ['bash', 'fish', 'zsh']],
      ['carpin pin ', []],
      ['carpin --home ', []],
    ])('completes "%s"', (line, offers) => {
      const printed = execFileSync(shell, ['-c', driver], { cwd, env: { ...process.env, LINE: line } })
      expect(String(printed).split('\n').filter(Boolean).sort()).toEqual(offers)
    })
  })
}
