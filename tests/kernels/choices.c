// SPDX-License-Identifier: GPL-2.0
/* Compiles only if a kernel has the types that the module expects of its features. */
#include "vmlinux.h"

#define MEMBER(type, name)	(((struct type *)0)->name)
#define IS(value, type)		__builtin_types_compatible_p(typeof(value), type)
#define EXPECT(type, name, is)	static_assert(IS(MEMBER(type, name), is), #type "." #name)
#define HOOK(name, is)		static_assert(IS(*MEMBER(elevator_mq_ops, name), is), #name)

#ifdef RONDO_HAVE_INIT_WITH_QUEUE
HOOK(init_sched, int(struct request_queue *, struct elevator_queue *));
#else
HOOK(init_sched, int(struct request_queue *, struct elevator_type *));
#endif
static_assert(IS(*MEMBER(elevator_mq_ops, depth_updated), void(struct request_queue *)) ||
	      IS(*MEMBER(elevator_mq_ops, depth_updated), void(struct blk_mq_hw_ctx *)), "depth");
#ifdef RONDO_HAVE_SCHED_DATA
HOOK(alloc_sched_data, void *(struct request_queue *));
HOOK(free_sched_data, void(void *));
/* This is what carries the data from the one to init_sched(). */
EXPECT(elevator_resources, data, void *);
#endif
HOOK(exit_sched, void(struct elevator_queue *));
HOOK(init_hctx, int(struct blk_mq_hw_ctx *, unsigned int));
HOOK(bio_merge, bool(struct request_queue *, struct bio *, unsigned int));
HOOK(limit_depth, void(blk_opf_t, struct blk_mq_alloc_data *));
HOOK(prepare_request, void(struct request *));
HOOK(insert_requests, void(struct blk_mq_hw_ctx *, struct list_head *, unsigned int));
HOOK(dispatch_request, struct request *(struct blk_mq_hw_ctx *));
HOOK(has_work, bool(struct blk_mq_hw_ctx *));
HOOK(requeue_request, void(struct request *));
HOOK(finish_request, void(struct request *));

#ifdef RONDO_HAVE_BIO_ISSUE
EXPECT(bio, bi_issue.value, u64);
#else
EXPECT(bio, issue_time_ns, u64);
#endif
#ifdef RONDO_HAVE_ASYNC_DEPTH
EXPECT(request_queue, async_depth, unsigned int);
#endif
EXPECT(bio, bi_ioprio, unsigned short);
EXPECT(request, elv.priv[0], void *);
EXPECT(request_queue, queue_flags, unsigned long);
EXPECT(blk_mq_hw_ctx, sched_tags->bitmap_tags, struct sbitmap_queue);
