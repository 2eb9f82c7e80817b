// SPDX-License-Identifier: GPL-2.0
/* Reads the terms that are written to "reserve". */
#include <linux/kernel.h>
#include <linux/sched.h>
#include <linux/string.h>

#include "reservation_terms.h"

#define TERMS_MAX_LENGTH	256

#define TERM(name, field, most)	{ name, offsetof(struct rondo_terms, field), most }

static const struct {
	const char *name;
	size_t offset;
	u64 most;
} terms_table[] = {
	TERM("cgroup", cgroup_id, U64_MAX),
	TERM("pid", pid, PID_MAX_LIMIT),
	TERM("rate", rate, RONDO_RATE_MAX),
	TERM("streams", streams, RONDO_SHARERS_MAX),
	TERM("cost", cost, RONDO_COST_MAX),
	TERM("burst_ms", burst_ms, RONDO_BURST_MAX_MS),
	TERM("write", write, 1),
	TERM("transient", transient, 1),
	TERM("fail_hopeless", fail_hopeless, 1),
};

static int parse_term(char *word, struct rondo_terms *terms)
{
	const char *name = strsep(&word, "=");
	unsigned int i;
	u64 value;

	if (!word || kstrtou64(word, 10, &value))
		return -EINVAL;
	for (i = 0; i < ARRAY_SIZE(terms_table); i++) {
		if (!strcmp(name, terms_table[i].name) && value <= terms_table[i].most) {
			*(u64 *)((char *)terms + terms_table[i].offset) = value;
			return 0;
		}
	}
	return -EINVAL;
}

int rondo_parse_terms(const char *page, struct rondo_terms *terms)
{
	char text[TERMS_MAX_LENGTH], *rest = text, *word;

	*terms = (struct rondo_terms) { .streams = 1, .cost = 1 };
	if (strscpy(text, page, sizeof(text)) < 0)
		return -EINVAL;
	while ((word = strsep(&rest, "\n ")))
		if (*word && parse_term(word, terms))
			return -EINVAL;
	if (!terms->cgroup_id == !terms->pid || terms->rate < RONDO_RATE_MIN || !terms->cost ||
	    !terms->streams || (terms->fail_hopeless && terms->write))
		return -EINVAL;
	return 0;
}
