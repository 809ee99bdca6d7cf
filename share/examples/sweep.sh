#!/bin/sh
# For each order, the least grid on which Green's identities on a starfish hold to 1e-8.
set -eu

convergence --problem green --shape starfish --orders 8,16,32 --sizes 100,200,400,800,1600 |
  jq -r -s '
    group_by(.order)[]
    | [group_by(.nodes)[] | select(all(.error < 1e-8))][0][0]
    | "order \(.order): \(.nodes) nodes"'
