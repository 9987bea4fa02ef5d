// Reading a git archive's whole history, beside a loop that runs git once for each version.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { CID } from 'multiformats/cid'
import {
  carpin,
  formatMemory,
  formatSeconds,
  interleave,
  measure,
  quick,
  report,
  scratchFolder,
  table,
} from '../lib/index.js'

const commits = quick ? 1000 : 10_000
const artifacts = commits / 20
const repo = scratchFolder()

const cidOf = (seed) => CID.decode(Buffer.from([1, 0x55, 0x12, 32, ...createHash('sha256').update(seed).digest()]))

function commit(index) {
  const slug = `artifact-${index % artifacts}`
  const text = `---
version: 2
title: "The title of ${slug}"
description: >
  Its description, as edited in commit ${index}.
files:
  - name: "Digital Scan"
    mediaType: "application/pdf"
    filename: "scan.pdf"
    cid: "${cidOf(`scan ${index}`)}"
links:
  - name: "Source"
    url: "https://example.com/${slug}"
identities: ["one", "two"]
fromYear: 1972
decades: [1970]
---
`
  return `commit refs/heads/main
committer bench <bench@example.com> ${1_600_000_000 + index * 60} +0000
data 4
edit
M 100644 inline artifacts/${slug}.md
data ${text.length}
${text}
`
}

execFileSync('git', ['init', '--quiet', '--initial-branch=main', repo])
const input = Array.from({ length: commits }, (_, index) => commit(index)).join('')
execFileSync('git', ['-C', repo, 'fast-import', '--quiet'], { input })

const loop = `git log --format='commit %H' --name-only -- artifacts | while read -r first rev; do
  if [ "$first" = commit ]; then at=$rev; elif [ -n "$first" ]; then git show "$at:$first"; fi
done | grep -o 'bafk[a-z0-9]*' | sort -u`

/** A run counts only if it found every CID. */
const finding = (command) => async () => {
  const run = await measure(command, { cwd: repo })
  const found = new Set(String(run.stdout).match(/bafk\w+/g)).size
  if (found !== commits) throw new Error(`${command[0]} found ${found} of ${commits} CIDs`)
  return run
}

const ours = '`carpin archive --mode history`'
const results = {
  ...(await interleave(
    { [ours]: finding(carpin('archive', '--mode', 'history', '--output', 'cids')) },
    { rounds: quick ? 1 : 3 },
  )),
  ...(await interleave({ '`git show` for each version, and grep': finding(['sh', '-c', loop]) }, { rounds: 1 })),
}

const rows = Object.entries(results).map(([name, { seconds, peakBytes }]) => [
  name,
  formatSeconds(seconds),
  name === ours ? formatMemory(peakBytes) : '',
])
report(
  'archive',
  `## Reading a git archive

Every CID in ${commits.toLocaleString('en')} commits, each of which changes one of ${artifacts} artifact files. carpin parses each version's YAML; the shell loop, run once, only searches its text.

${table([['', 'time', 'peak memory'], ...rows])}`,
)
