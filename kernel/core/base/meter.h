/* SPDX-License-Identifier: GPL-2.0 */
/* Measures an amount per second, over about the last second. */
#ifndef RONDO_CORE_METER_H
#define RONDO_CORE_METER_H

#include "base.h"

/* The sum loses a sixteenth every 2^26 ns, so it settles at what arrives in 2^30 ns. */
#define RONDO_METER_TICK_SHIFT	26
#define RONDO_METER_SHIFT	30
#define RONDO_METER_FORGOTTEN	128	/* ticks */

struct rondo_meter {
	s64 sum;
	s64 tick;
};

static inline s64 rondo_meter_add(struct rondo_meter *meter, s64 amount, s64 now_ns)
{
	s64 tick = now_ns >> RONDO_METER_TICK_SHIFT;

	if (tick - meter->tick > RONDO_METER_FORGOTTEN)
		*meter = (struct rondo_meter) { .sum = 0, .tick = tick };
	for (; meter->tick < tick; meter->tick++)
		meter->sum -= meter->sum / 16;
	meter->sum += amount;
	return meter->sum;
}

/* For a meter of nanoseconds: the share of the disk's time that they take. */
static inline s64 rondo_meter_share(struct rondo_meter *meter, s64 now_ns)
{
	return rondo_meter_add(meter, 0, now_ns) >> (RONDO_METER_SHIFT - RONDO_ONE_SHIFT);
}

#endif
