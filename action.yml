name: carpin
description: Pin a folder or a CAR at many IPFS providers under one CID, sync a declared set, or check and pin a git archive.
branding:
  icon: anchor
  color: blue

inputs:
  path:
    description: The file or folder to pin. With `mode`, the folder of artifact files (default `artifacts`).
  car:
    description: A CAR file to pin, such as the `car-path` output of ipfs-deploy-action.
  set:
    description: A set to sync, such as `pins.yaml`, a list of CIDs or an `ipns://` name.
  mode:
    description: For a git archive, `validate`, `history` or `pin`.
  name:
    description: The name of the pin, or of the set.
  config:
    description: The configuration file. By default `carpin.yaml` in the workspace, if there is one.
  to:
    description: The providers to pin at, separated by commas. All by default.
  copies:
    description: How many of those providers should hold a copy.
  pin-endpoint:
    description: The URL of a Pinning Service API to pin at, beside the configured providers.
  pin-token:
    description: The bearer token for `pin-endpoint`.
  profile:
    description: The profile that `path` is packed with.
  hidden:
    description: Whether to pack names that start with a dot.
    default: "false"
  include:
    description: Globs for the dot files to pack without `hidden`, one on each line, such as `.well-known`.
  ignore:
    description: Globs to leave out, one on each line.
  publish:
    description: The publishers whose names are pointed at `path` or `car` once it is pinned, separated by commas.
  prune:
    description: Whether to unpin what the set once pinned and no longer names.
  force:
    description: With prune, remove an old version although the new one is empty, is elsewhere or cannot be read back.
  max-delete:
    description: If more pins than this would be pruned, none is.
  keep:
    description: With `path` or `car`, how many versions of `name` stay pinned. With `set`, how many of each name pruning leaves.
  check:
    description: Whether to change nothing, and fail if `pins.yaml` differs from its lock file.
    default: "false"
  schema:
    description: A JSON Schema for the `validate` mode, in place of Ace Archive's rules.
  dry-run:
    description: Whether to stop before anything is pinned or unpinned.
    default: "false"

outputs:
  cid:
    description: The root of what was pinned. For a CAR with several roots, the first.
  root:
    description: The same as `cid`. For an archive, the folder of its latest files.
  cids:
    description: A JSON array of every CID that was pinned, or that the set or archive names.
  artifacts:
    description: For an archive, a JSON document of the form `{root, artifacts}`.
  pins:
    description: For a set, a JSON object of names to CIDs.

runs:
  using: node24
  main: action/main.js
