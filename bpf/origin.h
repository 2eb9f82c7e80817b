/* SPDX-License-Identifier: GPL-2.0 */
/* Whose a bio is, and its class as far as can be told without Rondo. The submitter runs this. */
#ifndef RONDO_BPF_ORIGIN_H
#define RONDO_BPF_ORIGIN_H

#include "maps.h"

#define CGROUP_LEVELS	32
#define BULK_BYTES	(256 << 10)

static __always_inline bool is_chosen(__u32 kind, __u64 id, const char *name)
{
	struct watch_owner owner = { .kind = kind, .id = id };

	if (name)
		__builtin_memcpy(owner.name, name, sizeof(owner.name));
	return bpf_map_lookup_elem(&chosen, &owner);
}

static __always_inline bool is_in_chosen_cgroup(struct cgroup *cgroup)
{
	int level;

	for (level = 0; cgroup && level < CGROUP_LEVELS; level++) {
		if (is_chosen(WATCH_CGROUP, BPF_CORE_READ(cgroup, kn, id), NULL))
			return true;
		cgroup = BPF_CORE_READ(cgroup, self.parent, cgroup);
	}
	return false;
}

/* Fills in the owner and the source, and returns whether the user named them as a stream. */
static __always_inline bool find_owner(struct origin *origin, struct task_struct *task,
				       struct bio *bio)
{
	struct cgroup *cgroup = task->cgroups->dfl_cgrp;
	struct watch_owner *owner = &origin->owner;
	struct watch_source *source = &origin->source;
	bool on_behalf = false, named = false;
	const __u64 *name;

	source->cgroup = cgroup->kn->id;
	/* Writeback and dm-crypt work for the cgroup on the bio. */
	if (task->flags & PF_KTHREAD && bpf_core_field_exists(bio->bi_blkg)) {
		cgroup = BPF_CORE_READ(bio, bi_blkg, blkcg, css.cgroup);
		on_behalf = BPF_CORE_READ(cgroup, self.parent);
		source->cgroup = BPF_CORE_READ(cgroup, kn, id);
		source->kernel_write = OP_IS(bio->bi_opf, REQ_OP_WRITE);
	}
	owner->kind = WATCH_PROCESS;
	owner->id = task->tgid;
	/* The kernel pads the name with zeros. */
	name = (const __u64 *)task->group_leader->comm;
	((__u64 *)owner->name)[0] = name[0];
	((__u64 *)owner->name)[1] = name[1];
	__builtin_memcpy(source->program, owner->name, sizeof(source->program));
	if (processes_chosen)
		named = is_chosen(WATCH_PROCESS, owner->id, NULL) ||
			is_chosen(WATCH_PROCESS, 0, owner->name);
	if (by_cgroup || on_behalf)
		*owner = (struct watch_owner) { .kind = WATCH_CGROUP, .id = source->cgroup };
	return named || (cgroups_chosen && is_in_chosen_cgroup(cgroup));
}

static __always_inline void describe(struct origin *origin, struct bio *bio)
{
	struct task_struct *task = bpf_get_current_task_btf();
	bool named = find_owner(origin, task, bio);
	__u32 flags = bio->bi_opf, priority = bio->bi_ioprio;
	__u32 awaited = REQ_BIT(__REQ_SYNC) | REQ_BIT(__REQ_FUA) | REQ_BIT(__REQ_PREFLUSH);
	bool read = OP_IS(flags, REQ_OP_READ), data = read || OP_IS(flags, REQ_OP_WRITE);

	/* Early 6.1 kernels copy the task's priority to the bio only after the tracepoint. */
	if (!(priority >> IOPRIO_CLASS_SHIFT) && task->io_context)
		priority = task->io_context->ioprio;

	origin->submitted_ns = bpf_ktime_get_ns();
	origin->whole = (__u64)bio;
	origin->bytes_left = bio->bi_iter.bi_size;
	origin->cost = 1;
	if (data && priority >> IOPRIO_CLASS_SHIFT == IOPRIO_CLASS_RT) {
		origin->io_class = WATCH_CONTINUOUS;
		origin->cost = level_costs[priority % IOPRIO_LEVELS];
	} else if (data && named) {
		origin->io_class = WATCH_CONTINUOUS;
	} else if (!data || !(read || flags & awaited) || origin->bytes_left >= BULK_BYTES ||
		   priority >> IOPRIO_CLASS_SHIFT == IOPRIO_CLASS_IDLE) {
		origin->io_class = WATCH_BULK;
	} else {
		origin->io_class = WATCH_DISCRETE;
	}
}

#endif
