// SPDX-License-Identifier: GPL-2.0
/*
 * Follows I/O through the block layer, under any scheduler.
 *
 * Who asked, and when, is noted for each bio. When a request is done, its bios
 * are looked up. So merges need no probes: whatever was merged, by a plug or by
 * any scheduler, is in the request's list by then.
 *
 * Under Rondo the module adds its class and its deadline at dispatch, and the
 * request is counted at the module's own time of completion. The two can then
 * never differ over a request that ends within a microsecond of its deadline.
 * Distributions build modules without BTF, so those two probes are untyped and
 * take only numbers.
 */
#include "file.h"
#include "origin.h"
#include "terms.h"

#define MOST_BIOS	65536

char LICENSE[] SEC("license") = "GPL";

static const struct watch_tally empty_tally;
static const struct flight empty_flight;

static __always_inline struct origin *origin_of(__u64 bio)
{
	return table_find(&origin_slots, &origins, bio);
}

static __always_inline void follow(__u64 bio, const struct origin *origin)
{
	struct origin *kept = origin_of(bio) ?: table_add(&origin_slots, &origins, bio, origin);

	if (kept)
		*kept = *origin;
	else
		lose(WATCH_LOST_TRACK);
}

static __always_inline void forget(__u64 bio)
{
	table_remove(&origin_slots, &origins, bio);
}

static __always_inline bool is_of_interest(struct bio *bio)
{
	return bio->bi_iter.bi_size && watched(number_of(bio->bi_bdev->bd_disk));
}

SEC("tp_btf/block_bio_queue")
int BPF_PROG(submitted, struct bio *bio)
{
	struct origin origin = { };

	if (is_of_interest(bio)) {
		describe(&origin, bio);
		follow(key_of(bio), &origin);
	}
	return 0;
}

/* @part is chained to the bio that it was cut from, which therefore outlives it. */
SEC("tp_btf/block_split")
int BPF_PROG(split, struct bio *part)
{
	struct origin *whole = origin_of(key_of(part->bi_private));

	if (whole)
		follow(key_of(part), whole);
	return 0;
}

SEC("tp_btf/block_getrq")
int BPF_PROG(tagged, struct bio *bio)
{
	struct origin *known = origin_of(key_of(bio)), origin = { };

	if (known) {
		known->tagged_ns = bpf_ktime_get_ns();
		return 0;
	}
	if (!is_of_interest(bio))
		return 0;
	/* RAID 0 passes a bio on without a second block_bio_queue. */
	describe(&origin, bio);
	origin.tagged_ns = origin.submitted_ns;
	follow(key_of(bio), &origin);
	return 0;
}

/* Fires only for a bio that ends without a request, such as one that would not wait for a tag. */
SEC("tp_btf/block_bio_complete")
int BPF_PROG(refused, struct request_queue *queue, struct bio *bio)
{
	if (origin_of(key_of(bio)))
		forget(key_of(bio));
	return 0;
}

static __always_inline struct flight *flight_of(__u64 rq)
{
	return table_find(&flight_slots, &flights, rq);
}

/* NULL if the disk is not watched. */
static __always_inline struct flight *begin_flight(__u64 rq, __u32 disk)
{
	struct flight *flight = flight_of(rq);

	if (flight || !watched(disk))
		return flight;
	flight = table_add(&flight_slots, &flights, rq, &empty_flight);
	if (!flight) {
		lose(WATCH_LOST_TRACK);
		return NULL;
	}
	__builtin_memset(flight, 0, sizeof(*flight));
	flight->done.stream.disk = disk;
	return flight;
}

SEC("raw_tp/rondo_terms")
int BPF_PROG(rondo_dispatched, __u32 disk, __u64 rq, __u32 io_class, __u32 cost,
	     __s64 deadline_ns, __s64 predicted_ns, __u64 owner, __u32 terms)
{
	struct flight *flight = begin_flight(rq, disk);
	struct watch_completion *done;

	if (!flight)
		return 0;
	done = &flight->done;
	done->by_rondo = true;
	done->stream.io_class = io_class;
	done->cost = cost;
	done->deadline_ns = deadline_ns;
	done->predicted_ns = predicted_ns;
	done->excess = !!(terms & RONDO_TERM_EXCESS);
	done->demoted = !!(terms & RONDO_TERM_DEMOTED);
	flight->hopeless = terms & RONDO_TERM_HOPELESS;
	done->recognised = !!(terms & RONDO_TERM_RECOGNISED);
	flight->rondo_dates = io_class == WATCH_CONTINUOUS && !allowed_overrides &&
			      !done->recognised;
	if (done->recognised) {
		flight->recognised_as = owner;
	} else if (owner) {
		done->stream.owner.kind = terms & RONDO_TERM_CGROUP ? WATCH_RESERVED_CGROUP :
								      WATCH_RESERVED_PROCESS;
		done->stream.owner.id = owner;
		done->stream.owner.write = !!(terms & RONDO_TERM_WRITE);
		if (allowed_overrides)
			done->stream.io_class = WATCH_CONTINUOUS;
	}
	return 0;
}

SEC("tp_btf/block_rq_issue")
int BPF_PROG(issued, struct request *rq)
{
	struct flight *flight = begin_flight(key_of(rq), number_of(rq->q->disk));

	if (flight)
		flight->done.issued_ns = bpf_ktime_get_ns();
	return 0;
}

SEC("tp_btf/block_rq_requeue")
int BPF_PROG(requeued, struct request *rq)
{
	struct flight *flight = flight_of(key_of(rq));

	if (flight)
		flight->done.requeues++;
	return 0;
}

/* Whether it has a deadline to be judged by. */
static __always_inline bool is_stream(const struct flight *flight, __u32 bio_class)
{
	return bio_class == WATCH_CONTINUOUS ||
	       (flight->done.by_rondo && flight->done.stream.io_class == WATCH_CONTINUOUS &&
		!flight->done.recognised);
}

/* A request goes by its oldest bio; or by a stream's oldest, if a stream shares it with others. */
static __always_inline void consider_lead(struct flight *flight, const struct origin *origin)
{
	struct watch_completion *done = &flight->done;
	bool stream = origin->io_class == WATCH_CONTINUOUS;
	bool led_by_stream = flight->lead_class == WATCH_CONTINUOUS;

	if (origin->tagged_ns && (!done->tagged_ns || origin->tagged_ns < done->tagged_ns))
		done->tagged_ns = origin->tagged_ns;
	if (done->submitted_ns &&
	    (stream == led_by_stream ? origin->submitted_ns >= done->submitted_ns : led_by_stream))
		return;
	done->submitted_ns = origin->submitted_ns;
	done->source = origin->source;
	flight->lead_owner = origin->owner;
	flight->lead_class = origin->io_class;
	flight->lead_cost = origin->cost;
}

static __always_inline void finish_part(struct flight *flight, __u64 key, __s64 bytes)
{
	struct watch_completion *done = &flight->done;
	struct origin *whole = origin_of(key);
	__s64 deadline_ns;

	if (!whole)
		return;
	deadline_ns = flight->rondo_dates ? done->deadline_ns : whole->submitted_ns + allowed_ns;
	if (is_stream(flight, whole->io_class) && (done->done_ns > deadline_ns || flight->hopeless))
		whole->late = true;
	if (__sync_fetch_and_add(&whole->bytes_left, -bytes) > bytes)
		return;
	done->submissions++;
	done->late_submissions += whole->late;
	forget(key);
}

static long visit_bio(__u32 index, struct flight **context)
{
	struct flight *flight = *context;
	__u64 key = flight->next_bio, whole;
	struct bio *bio = (struct bio *)key;
	struct origin *origin;
	__u32 size, bytes;

	if (!bio || !flight->walk_bytes)
		return 1;
	/* A driver may finish a request in several steps. */
	size = BPF_CORE_READ(bio, bi_iter.bi_size);
	bytes = size < flight->walk_bytes ? size : flight->walk_bytes;
	flight->walk_bytes -= bytes;
	flight->next_bio = (__u64)BPF_CORE_READ(bio, bi_next);

	origin = origin_of(key);
	if (!origin)
		return 0;
	consider_lead(flight, origin);
	whole = origin->whole;
	if (whole != key && bytes == size)
		forget(key);
	finish_part(flight, whole, bytes);
	return 0;
}

static __always_inline void judge(struct flight *flight)
{
	struct watch_completion *done = &flight->done;

	if (!done->stream.owner.kind)
		done->stream.owner = flight->lead_owner;
	/* A stream that the user has named is judged as it would be under any scheduler. */
	if (flight->lead_class == WATCH_CONTINUOUS)
		done->recognised = false;
	if (done->recognised) {
		if (done->stream.owner.kind == WATCH_PROCESS) {
			done->stream.owner.kind = WATCH_RECOGNISED;
			done->stream.owner.id = flight->recognised_as;
		}
		return;
	}
	if (is_stream(flight, flight->lead_class))
		done->stream.io_class = WATCH_CONTINUOUS;
	else if (!done->by_rondo)
		done->stream.io_class = flight->lead_class;
	if (done->stream.io_class != WATCH_CONTINUOUS)
		return;
	if (!flight->rondo_dates)
		done->deadline_ns = done->submitted_ns + allowed_ns;
	if (!done->cost)
		done->cost = flight->lead_cost;
	done->late = done->done_ns > done->deadline_ns || flight->hopeless;
}

static __always_inline void count(const struct watch_completion *done)
{
	struct watch_stream all = { .disk = done->stream.disk, .io_class = done->stream.io_class };
	struct watch_tally *tally = bpf_map_lookup_elem(&classes, &all);

	if (tally)
		watch_count(tally, done);
	tally = bpf_map_lookup_elem(&streams, &done->stream);
	if (!tally) {
		bpf_map_update_elem(&streams, &done->stream, &empty_tally, BPF_NOEXIST);
		tally = bpf_map_lookup_elem(&streams, &done->stream);
	}
	if (tally)
		watch_count(tally, done);
	else
		lose(WATCH_LOST_STREAMS);
	/* The reader comes by itself, several times a second. */
	if (bpf_ringbuf_output(&completions, (void *)done, sizeof(*done), BPF_RB_NO_WAKEUP))
		lose(WATCH_LOST_EVENTS);
}

static __always_inline void end_flight(__u64 rq, struct flight *flight)
{
	struct watch_completion *done = &flight->done;
	struct disk *disk = watched(done->stream.disk);

	if (disk && done->issued_ns) {
		__s64 began_ns = __sync_lock_test_and_set(&disk->done_ns, done->done_ns);

		if (began_ns < done->issued_ns)
			began_ns = done->issued_ns;
		if (began_ns < done->done_ns)
			done->service_ns = done->done_ns - began_ns;
	}
	if (disk && done->submitted_ns) {
		judge(flight);
		count(done);
	} else if (disk) {
		lose(WATCH_LOST_START);
	}
	table_remove(&flight_slots, &flights, rq);
}

SEC("tp_btf/block_rq_complete")
int BPF_PROG(completed, struct request *rq, __u8 status, unsigned int bytes)
{
	__u32 disk = number_of(rq->q->disk), flags = rq->cmd_flags;
	bool flush = OP_IS(flags, REQ_OP_FLUSH);
	struct watch_completion *done;
	struct flight *flight;

	/* A request that only waited for a flush was never issued, or has been counted. */
	flight = bytes ? begin_flight(key_of(rq), disk) : flight_of(key_of(rq));
	if (!flight)
		return 0;
	done = &flight->done;
	done->done_ns = bpf_ktime_get_ns();
	done->failed |= status != 0;
	if (flush || OP_IS(flags, REQ_OP_DRV_IN) || OP_IS(flags, REQ_OP_DRV_OUT)) {
		flight->lead_owner.kind = flush ? WATCH_FLUSH : WATCH_PASSTHROUGH;
		flight->lead_class = WATCH_COMMAND;
		done->submitted_ns = done->issued_ns;
	} else {
		struct flight *context = flight;

		if (!done->bytes) {
			done->sector = rq->__sector;
			done->read = OP_IS(flags, REQ_OP_READ);
			if (done->read && bytes)
				find_file(&done->file, rq->bio);
		}
		done->bytes += bytes;
		flight->next_bio = (__u64)rq->bio;
		flight->walk_bytes = bytes;
		bpf_loop(MOST_BIOS, visit_bio, &context, 0);
	}
	if (bytes >= rq->__data_len && !done->by_rondo)
		end_flight(key_of(rq), flight);
	return 0;
}

SEC("raw_tp/rondo_complete")
int BPF_PROG(rondo_completed, __u32 disk, __u64 rq, __u64 unused, __s64 now_ns)
{
	struct flight *flight = flight_of(rq);

	if (flight && flight->done.by_rondo) {
		flight->done.done_ns = now_ns;
		end_flight(rq, flight);
	}
	return 0;
}
