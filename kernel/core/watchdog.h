/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Decides whether the scheduler itself has failed. Once a second it looks at the
 * request that has waited longest. The second is a strike if the device could
 * have had that request: it was idle, or it was given another. The floors serve
 * such a request well within the limit, whatever the policy.
 *
 * It counts looks and not time, so a paused machine earns one strike at most.
 */
#ifndef RONDO_CORE_WATCHDOG_H
#define RONDO_CORE_WATCHDOG_H

#include "rondo.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Zero at first. */
struct rondo_watchdog {
	const struct rondo_request *oldest;	/* only compared: it may be gone */
	s64 queued_ns;
	u32 strikes, limit;
	bool passed_over;			/* since the last look */
};

/* rondo_dispatch() has returned @rq. */
static inline void rondo_watchdog_note(struct rondo_watchdog *watchdog,
				       const struct rondo_request *rq)
{
	if (rq->reason != RONDO_WHY_AT_HEAD && rq->reason != RONDO_WHY_HOPELESS)
		watchdog->passed_over = true;
}

/*
 * Call it once a second while requests wait. @left_idle says that the device holds
 * nothing, and that rondo_dispatch() last returned NULL. Returns whether to fall back.
 */
bool rondo_watchdog_look(struct rondo_watchdog *watchdog, const struct rondo_sched *rondo,
			 bool left_idle);

#ifdef __cplusplus
}
#endif

#endif
