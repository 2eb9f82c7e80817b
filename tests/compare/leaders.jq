# SPDX-License-Identifier: GPL-2.0
# Takes the households' first runs. For each scenario whose p99 is judged it prints the disk, the scenario
# and the contenders that matter: Rondo, and the best peer for each figure among those that froze least.

map(select(.seed == 1 and (.scenario | test("^(films|family)")))) | group_by([.disk, .scenario])[]
| map(.froze = (.viewers.frozen_s > 0.001)) as $runs
| [($runs[] | select(.contender | startswith("rondo"))),
   ($runs | min_by([.froze, .discrete.p99_s]), min_by([.froze, .viewers.first_picture_s]),
            min_by([.froze, -(.neighbours.bytes_per_s // 0)]))]
| "\(.[0].disk) \(.[0].scenario) \(map(.contender) | unique | join(" "))"
