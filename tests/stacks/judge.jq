# SPDX-License-Identifier: GPL-2.0
# Takes all the lines of `measure`, and prints a table with a verdict for each stack and neighbour.
# The peer is the stock contender that freezes least and, among those that freeze alike, has the lowest p99.
# A viewer that never starts cannot freeze, so its wait beyond 5 s counts as frozen.

def mean(figure): map(figure) | add / length;
def shown(factor): . * factor | if . < 10 then . * 10 | round / 10 else round end;

def averaged: {
  contender: .[0].contender,
  frozen: (map(.frozen_s + ([.first_picture_s - 5, 0] | max)) | max | . * 100 | round / 100),
  p99: mean(.p99_s),
  rate: mean(.neighbour_bytes_per_s)
};

def faults($peer): [
  if .frozen > 0 then "viewers froze" else empty end,
  if .p99 > $peer.p99 then "small reads are slower" else empty end,
  if .rate < 0.8 * $peer.rate then "the neighbour has under 80%" else empty end
];

"| Stack | Beside | Seconds frozen | Small reads' p99, ms | Neighbour, MB/s | Peer | Verdict |",
"|---|---|---|---|---|---|---|",
(group_by([.stack, .neighbour])[]
  | .[0] as $case
  | (group_by(.contender) | map(averaged)) as $all
  | ($all | map(select(.contender != "rondo")) | min_by([.frozen, .p99])) as $peer
  | $all[] | select(.contender == "rondo")
  | "| \($case.stack) | \($case.neighbour) | \(.frozen) / \($peer.frozen) | \(.p99 | shown(1e3)) / \($peer.p99 | shown(1e3)) "
    + "| \(.rate | shown(1e-6)) / \($peer.rate | shown(1e-6)) | \($peer.contender) "
    + "| \(faults($peer) | if . == [] then "met" else "MISSED: " + join(", ") end) |")
