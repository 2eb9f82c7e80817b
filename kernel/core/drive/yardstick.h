/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a long sweep over the whole disk would take, for admission without a plan.
 *
 * The predictor knows only the distances, depths and places that are in use. But all
 * hard disks have much the same shape: seeks grow alike with distance, and inner tracks
 * hold half as much as outer ones. So each read is compared with a typical drive's, and
 * the ratio is carried over to the sweep.
 */
#ifndef RONDO_CORE_YARDSTICK_H
#define RONDO_CORE_YARDSTICK_H

#include "predictor.h"

/* What this drive took, and what the typical one would have. Old reads fade. */
struct rondo_ratio {
	s64 took_ns, typical_ns;
};

/* Zero at first. */
struct rondo_yardstick {
	struct rondo_ratio access, transfer;
};

/* As rondo_predictor_seed(). */
void rondo_yardstick_seed(struct rondo_yardstick *yardstick, u32 access_us, u32 rate_kib);

/* A read took @took_ns, of which the predictor puts @transfer_ns down to its size. */
void rondo_yardstick_learn(struct rondo_yardstick *yardstick, const struct rondo_move *move,
			   unsigned int tier, s64 took_ns, s64 transfer_ns);

/* Each stream's access, with @depth requests in the drive and a margin; and the mean rate. */
u32 rondo_sweep_access_us(const struct rondo_yardstick *yardstick, u32 depth);
u32 rondo_sweep_rate_kib(const struct rondo_yardstick *yardstick);

#endif
