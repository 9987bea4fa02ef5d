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
