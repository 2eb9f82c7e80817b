// SPDX-License-Identifier: GPL-2.0
#include "client.h"

/* A request answers a completion within this time, which allows for a new process. */
#define ANSWER_NS	(64 * RONDO_MS)
/* Other requests are outstanding only if it is quicker than that. */
#define AT_ONCE_NS	RONDO_MS

/* A client is greedy after waiting this long for seeks, in five to thirteen steps. */
#define GREEDY_NS	(200 * RONDO_MS)
#define STEP_NS		(48 * RONDO_MS)
/* So is one that asks unprompted more than once a step, until so many requests are outstanding. */
#define BACKLOG		8

/* A client that has kept its thread for so many requests may come back on it, or is likely to. */
#define STAYED		2
#define SETTLED		32
#define SEARCH		16

void rondo_clients_init(struct rondo_clients *clients)
{
	unsigned int i;

	rondo_list_init(&clients->by_done);
	for (i = 0; i < RONDO_CLIENTS; i++)
		rondo_list_add(&clients->by_done, &clients->client[i].by_done);
}

static bool answers(const struct rondo_client *client, const struct rondo_request *rq)
{
	return client->unanswered &&
	       rq->asked_ns - client->done_ns <= (client->outstanding ? AT_ONCE_NS : ANSWER_NS);
}

static void dispute(struct rondo_client *client, struct rondo_request *rq)
{
	rq->rival = client->taker;
	rq->rival->prompted = false;
	client->taker = NULL;
}

/* The thread has come back after all, so whoever asked while it thought was somebody else. */
static bool takes_back(struct rondo_client *client, struct rondo_request *rq)
{
	if (!client->taker || client->former != rq->owner ||
	    rq->asked_ns - client->done_ns > ANSWER_NS)
		return false;
	dispute(client, rq);
	rq->rival->client = NULL;
	client->outstanding--;
	client->unanswered++;
	client->owner = rq->owner;
	client->stayed = STAYED;
	return true;
}

/*
 * The client whose thread has just had its answer, and may have handed over to @rq's.
 * If another request got there first, nobody can tell which of the two is the client's.
 */
static struct rondo_client *handed_over(struct rondo_clients *clients, struct rondo_request *rq)
{
	struct rondo_link *link = clients->by_done.prev;
	struct rondo_client *client, *found = NULL, *taken = NULL;
	unsigned int i;

	for (i = 0; i < SEARCH; i++, link = link->prev) {
		client = rondo_entry(link, struct rondo_client, by_done);
		if (client->family != rq->family && client->first_family != rq->family)
			continue;
		if (!taken && client->taker &&
		    rq->asked_ns - client->done_ns <= 2 * (client->think_ns + AT_ONCE_NS))
			taken = client;
		if (client->outstanding < 2 && answers(client, rq) &&
		    (!found || client->waited_ns >= found->waited_ns) &&
		    (client->stayed < SETTLED || rq->asked_ns - client->done_ns > AT_ONCE_NS / 4))
			found = client;
	}
	if (taken && !found)
		dispute(taken, rq);
	return found;
}

static struct rondo_client *fresh_client(struct rondo_clients *clients)
{
	struct rondo_client *client;
	unsigned int i;

	for (i = 0; i < SEARCH; i++) {
		client = rondo_entry(clients->by_done.next, struct rondo_client, by_done);
		rondo_list_move(&clients->by_done, &client->by_done);
		if (!client->outstanding) {
			*client = (struct rondo_client) { client->by_done, RONDO_LONG_AGO };
			return client;
		}
	}
	return NULL;
}

/* A window of read-ahead seeks wherever its file is in pieces, and the reader has no say. */
static bool adds_to_a_flood(const struct rondo_request *rq)
{
	return rq->flags & RONDO_AHEAD ? rq->seeks && rq->sectors <= RONDO_MIB / 16 :
					 rq->seeks || rq->sectors <= RONDO_MIB / 8;
}

static void note_thread(struct rondo_client *client, struct rondo_request *rq)
{
	bool moves = client->owner != rq->owner;

	client->taker = moves && rq->prompted ? rq : NULL;
	if (moves) {
		client->first_family = rq->family;
		client->former = client->stayed >= STAYED ? client->owner : 0;
	}
	client->stayed = moves ? 0 : rondo_min(client->stayed + 1, SETTLED);
	client->owner = rq->owner;
	client->family = rq->family;
}

bool rondo_client_join(struct rondo_clients *clients, struct rondo_request *rq, bool runs_on,
		       u32 crowd)
{
	struct rondo_client **latest = &clients->latest[rondo_hash(rq->owner, RONDO_OWNER_BITS)];
	struct rondo_client *client = *latest && (*latest)->owner == rq->owner ? *latest : NULL;
	s64 pause_ns, error_ns;

	/* A run is its flow's business. It only tells when its thread will next be free. */
	rq->client = client;
	if (runs_on)
		return false;
	rq->counted = true;
	if (!client && *latest && takes_back(*latest, rq))
		client = *latest;
	else if (!client || (client->outstanding < 2 && !answers(client, rq)))
		client = handed_over(clients, rq) ?: client ?: fresh_client(clients);
	if (!client)
		return true;
	pause_ns = rondo_clamp(rq->asked_ns - client->done_ns, 0, GREEDY_NS);
	rq->prompted = answers(client, rq);
	/* Its slower answers count most: missing one of them ends its turn. */
	error_ns = rq->prompted ? pause_ns - client->think_ns : 0;
	client->think_ns += error_ns > 0 ? error_ns / 4 : error_ns / 16;
	if (rq->prompted || !client->outstanding)
		client->waited_ns -= 2 * pause_ns;
	else
		client->waited_ns -= STEP_NS;
	/* In a crowd, each step that a client takes straight away holds up all the others. */
	if (rq->prompted && rq->seeks && pause_ns < AT_ONCE_NS && client->waited_ns > 0)
		client->waited_ns += crowd / 4 * GREEDY_NS;
	client->waited_ns = rondo_clamp(client->waited_ns, 0, 2 * GREEDY_NS);
	client->unanswered = rq->prompted ? client->unanswered - 1 : 0;
	if (!rq->prompted && adds_to_a_flood(rq))
		client->spaced_ns = rondo_clamp(client->spaced_ns + STEP_NS, rq->asked_ns,
						rq->asked_ns + 2 * BACKLOG * STEP_NS);
	client->outstanding++;
	note_thread(client, rq);
	*latest = client;
	rq->client = client;
	/* A flood that is held up asks for nothing more, but has not ended. */
	client->floods = client->outstanding > BACKLOG &&
			 (client->floods || client->spaced_ns - rq->asked_ns > BACKLOG * STEP_NS);
	return client->floods || (rq->prompted && client->waited_ns > GREEDY_NS);
}

void rondo_client_leave(struct rondo_clients *clients, struct rondo_request *rq, s64 now_ns)
{
	struct rondo_client *client = rq->client;

	if (client->taker == rq)
		client->taker = NULL;
	if (!rq->counted && (client->outstanding || client->owner != rq->owner))
		return;
	/* Reading on for a while makes up for a seek. */
	if (rq->in_run)
		client->waited_ns -= STEP_NS / 12;
	else if (rq->prompted && rq->seeks)
		client->waited_ns += rondo_clamp(now_ns - rq->asked_ns, STEP_NS / 3, STEP_NS);
	client->unanswered = rq->counted ? client->unanswered + 1 : 1;
	client->done_ns = now_ns;
	client->outstanding -= rq->counted;
	rondo_list_move(&clients->by_done, &client->by_done);
}
