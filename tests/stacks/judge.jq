# SPDX-License-Identifier: GPL-2.0
# Takes all the lines of `measure`, and prints a table with a verdict for each stack and neighbour.
include "contenders";

def shown(factor): . * factor | if . < 10 then . * 10 | round / 10 else round end;

def faults($peer): [
  if .frozen > 0 then "viewers froze" else empty end,
  if .p99 > $peer.p99 then "small reads are slower" else empty end,
  if .rate < 0.8 * $peer.rate then "the neighbour has under 80%" else empty end
];

"| Stack | Beside | Seconds frozen | Small reads' p99, ms | Neighbour, MB/s | Peer | Verdict |",
"|---|---|---|---|---|---|---|",
(group_by([.stack, .neighbour])[]
  | .[0] as $case
  | ranked_peers[0] as $peer
  | by_contender[] | select(.contender == "rondo")
  | "| \($case.stack) | \($case.neighbour) | \(.frozen) / \($peer.frozen) | \(.p99 | shown(1e3)) / \($peer.p99 | shown(1e3)) "
    + "| \(.rate | shown(1e-6)) / \($peer.rate | shown(1e-6)) | \($peer.contender) "
    + "| \(faults($peer) | if . == [] then "met" else "MISSED: " + join(", ") end) |")
