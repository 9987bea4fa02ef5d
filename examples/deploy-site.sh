#!/bin/sh
# Pins a built site from CI, and prints its CID. It fails unless every provider confirms the site and gives it back.
#
#   PINATA_JWT=... sh examples/deploy-site.sh ./public
#
# For several providers, commit a carpin.yaml that refers to the job's secrets as "${NAME}". Nothing needs to be kept
# between jobs: carpin asks each provider what it has before it sends.
set -eu
site=${1:?Give the folder to pin}

# With no provider a pin succeeds, and goes with the runner's disk. This fails then, as it does on a bad token.
carpin provider check >&2

# Dot files are left out. For .well-known, add --hidden, and mind what else that takes in.
cid=$(carpin pin "$site" --name "${SITE_NAME:-site}")
carpin audit "$cid" >&2

echo "$cid"
