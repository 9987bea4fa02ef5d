packages:
  - packages/*
  # Heavy test tools live here, so that an install from git does not download them.
  - test
  - bench
# Nothing here needs an install script: native parts come as prebuilt packages.
ignoreScripts: true
autoInstallPeers: false
# The built package looks for its optional peers at the root.
publicHoistPattern:
  - "@storacha/client"
  - viem
# The suite asks for version 17, which its schema loader cannot use.
overrides:
  "@ipfs-shipyard/pinning-service-compliance>@hapi/joi": "14.5.0"
