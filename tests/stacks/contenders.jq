# SPDX-License-Identifier: GPL-2.0
# What `measure` and the judge share. Each takes the runs of one stack beside one neighbour.

def mean(figure): map(figure) | add / length;

# A viewer that never starts cannot freeze, so its wait beyond 5 s counts as frozen.
def by_contender: group_by(.contender) | map({
  contender: .[0].contender,
  runs: length,
  frozen: (map(.frozen_s + ([.first_picture_s - 5, 0] | max)) | max | . * 100 | round / 100),
  p99: mean(.p99_s),
  rate: mean(.neighbour_bytes_per_s)
});

# Of the stock contenders that ran every seed, the best freezes least and then has the lowest p99.
def ranked_peers: by_contender | map(select(.contender != "rondo")) | sort_by([-.runs, .frozen, .p99]);
