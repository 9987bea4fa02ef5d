/** One link, or with an empty `cid`, a file in which not every link could be read. Plain data, safe for JSON. */
export interface LinkCheck {
  /** The root that holds the file, the name of its pin if that is known, and the file's path in it. */
  root: string
  name: string
  file: string
  /** What it leads to. */
  cid: string
  path: string
  /** The gateway that it names, without which it does not work. */
  host?: string | undefined
  /** `dead`: its CID or its path is not to be had. `unchecked`: a limit, or a read that failed, left that open. */
  verdict: 'ok' | 'dead' | 'unchecked'
  /** Why it is not `ok`. */
  reason?: string | undefined
}

export interface LinkSummary {
  /** By verdict. */
  ok: number
  dead: number
  unchecked: number
  /** The first 100 hosts that links name, each with the first file that does so. */
  hosts: { host: string; links: number; file: string }[]
}
