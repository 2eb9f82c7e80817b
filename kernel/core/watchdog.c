// SPDX-License-Identifier: GPL-2.0
#include "watchdog.h"

/* Allowed beyond two rounds. A request may not be overdue for 2 s, and its floor needs 1 s more. */
#define GRACE_STRIKES	6

bool rondo_watchdog_look(struct rondo_watchdog *watchdog, const struct rondo_sched *rondo,
			 bool left_idle)
{
	const struct rondo_order *order = &rondo->order;
	const struct rondo_request *oldest = order->plain ? NULL : rondo_oldest(order);

	if (!oldest || oldest != watchdog->oldest || oldest->queued_ns != watchdog->queued_ns)
		*watchdog = (struct rondo_watchdog) { oldest, oldest ? oldest->queued_ns : 0 };
	else
		watchdog->strikes += left_idle || watchdog->passed_over;
	watchdog->passed_over = false;
	/* Shortening the round must not condemn a wait that the longer one allowed. */
	watchdog->limit = rondo_max(watchdog->limit,
				    rondo_div(2 * order->round_ns, RONDO_SECOND) + GRACE_STRIKES);
	return watchdog->strikes >= watchdog->limit;
}
