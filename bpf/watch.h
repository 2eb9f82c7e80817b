/* SPDX-License-Identifier: GPL-2.0 */
/* What the probes and rondoctl share. Times are nanoseconds of CLOCK_MONOTONIC. */
#ifndef RONDO_BPF_WATCH_H
#define RONDO_BPF_WATCH_H

#include <linux/types.h>

#define WATCH_NAME_BYTES	16
#define WATCH_FILE_BYTES	64

/* Histograms count microseconds, in 16 buckets to each power of two, up to four minutes. */
#define WATCH_BUCKET_BITS	4
#define WATCH_BUCKETS		400

/* The first three are the module's. */
enum watch_class {
	WATCH_CONTINUOUS,
	WATCH_DISCRETE,
	WATCH_BULK,
	WATCH_COMMAND,		/* takes the disk's time and moves no data of a file */
	WATCH_CLASSES
};

enum watch_kind {
	WATCH_ANYONE,		/* stands for a whole class */
	WATCH_PROCESS,
	WATCH_CGROUP,
	WATCH_RESERVED_PROCESS,
	WATCH_RESERVED_CGROUP,
	WATCH_FLUSH,
	WATCH_PASSTHROUGH,
	WATCH_RECOGNISED,	/* a stream that Rondo has found, by its number */
	WATCH_KINDS
};

struct watch_owner {
	__u64 id;
	char name[WATCH_NAME_BYTES];	/* of a process */
	__u32 kind;
	__u32 write;			/* of a reservation */
};

struct watch_stream {
	struct watch_owner owner;
	__u32 disk;
	__u32 io_class;
};

/* Who submitted a request, whatever its row is. It has no padding. */
struct watch_source {
	char program[WATCH_NAME_BYTES];
	__u64 cgroup;
	__u64 kernel_write;	/* a write by one of the kernel's threads */
};

/* All zeros, unless the request reads into the page cache. */
struct watch_file {
	__u64 id;
	__u64 offset;
	char name[WATCH_FILE_BYTES];
};

/* One request, from the submission of its oldest part. */
struct watch_completion {
	struct watch_stream stream;
	struct watch_source source;
	struct watch_file file;
	__s64 submitted_ns;
	__s64 tagged_ns;
	__s64 issued_ns;
	__s64 done_ns;
	__s64 deadline_ns;	/* if it is continuous */
	__s64 service_ns;	/* since its issue or the last completion, if that is later */
	__s64 predicted_ns;
	__u64 sector;
	__u32 bytes;
	__u32 cost;
	__u32 submissions;	/* bios, as they were before merges and splits, that it finished */
	__u32 late_submissions;
	__u32 requeues;
	__u8 read;
	__u8 recognised;	/* its deadline is an estimate, so it is never late */
	__u8 late;
	__u8 failed;
	__u8 by_rondo;
	__u8 excess;		/* beyond the rate of its reservation */
	__u8 demoted;		/* that, or within the rate and too bursty to keep its rank */
};

enum watch_counter {
	WATCH_REQUESTS,
	WATCH_BYTES,
	WATCH_LATE,
	WATCH_COST_LOST,
	WATCH_SUBMISSIONS,
	WATCH_LATE_SUBMISSIONS,
	WATCH_EXCESS,
	WATCH_ERRORS,
	WATCH_REQUEUES,
	WATCH_BY_RONDO,
	WATCH_LATENCY_NS,
	WATCH_SERVICE_NS,
	WATCH_PREDICTED_NS,
	WATCH_RECOGNISED_REQUESTS,
	WATCH_RECOGNISED_BYTES,
	WATCH_COUNTERS
};

enum watch_histogram {
	WATCH_LATENCY,
	WATCH_EARLY_BY,
	WATCH_LATE_BY,
	WATCH_HISTOGRAMS
};

/* It only grows, and wraps. The reader takes differences, so nothing is reset under a writer. */
struct watch_tally {
	__u64 counters[WATCH_COUNTERS];
	__u32 histograms[WATCH_HISTOGRAMS][WATCH_BUCKETS];
};

enum watch_loss {
	WATCH_LOST_EVENTS,	/* counted, but neither explained nor drawn */
	WATCH_LOST_STREAMS,	/* counted in their class alone */
	WATCH_LOST_TRACK,	/* no room to follow a bio or a request */
	WATCH_LOST_START,	/* done, but never seen to start: not counted */
	WATCH_LOSSES
};

static __always_inline __u64 watch_bucket(__s64 time_ns)
{
	__u64 us = time_ns > 0 ? (__u64)time_ns / 1000 : 0;
	__u64 shift = 0, step;

	/* No branches: the verifier would walk every combination. */
	for (step = 16; step; step /= 2) {
		__u64 over = us >> (shift + step + WATCH_BUCKET_BITS);

		shift += step & (__u64)((__s64)(0 - over) >> 63);
	}
	return (shift << WATCH_BUCKET_BITS) + (us >> shift);
}

static __always_inline void watch_mark(__u32 *histogram, __s64 time_ns)
{
	__u64 bucket = watch_bucket(time_ns);

	/* Keeps the bound where the verifier can see it. */
	__asm__ volatile("" : "+r"(bucket));
	if (bucket >= WATCH_BUCKETS)
		bucket = WATCH_BUCKETS - 1;
	__sync_fetch_and_add(&histogram[bucket], 1);
}

static __always_inline void watch_count(struct watch_tally *tally,
					const struct watch_completion *done)
{
	__u64 *counters = tally->counters;
	__s64 slack_ns = done->deadline_ns - done->done_ns;

	__sync_fetch_and_add(&counters[WATCH_REQUESTS], 1);
	__sync_fetch_and_add(&counters[WATCH_BYTES], done->bytes);
	__sync_fetch_and_add(&counters[WATCH_SUBMISSIONS], done->submissions);
	__sync_fetch_and_add(&counters[WATCH_LATE_SUBMISSIONS], done->late_submissions);
	__sync_fetch_and_add(&counters[WATCH_EXCESS], done->excess);
	__sync_fetch_and_add(&counters[WATCH_ERRORS], done->failed);
	__sync_fetch_and_add(&counters[WATCH_REQUEUES], done->requeues);
	__sync_fetch_and_add(&counters[WATCH_BY_RONDO], done->by_rondo);
	__sync_fetch_and_add(&counters[WATCH_LATENCY_NS], done->done_ns - done->submitted_ns);
	__sync_fetch_and_add(&counters[WATCH_SERVICE_NS], done->service_ns);
	__sync_fetch_and_add(&counters[WATCH_PREDICTED_NS], done->predicted_ns);
	watch_mark(tally->histograms[WATCH_LATENCY], done->done_ns - done->submitted_ns);
	if (done->recognised) {
		__sync_fetch_and_add(&counters[WATCH_RECOGNISED_REQUESTS], 1);
		__sync_fetch_and_add(&counters[WATCH_RECOGNISED_BYTES], done->bytes);
	} else if (done->late) {
		__sync_fetch_and_add(&counters[WATCH_LATE], 1);
		__sync_fetch_and_add(&counters[WATCH_COST_LOST], done->cost);
		watch_mark(tally->histograms[WATCH_LATE_BY], -slack_ns);
	} else if (done->stream.io_class == WATCH_CONTINUOUS) {
		watch_mark(tally->histograms[WATCH_EARLY_BY], slack_ns);
	}
}

#endif
