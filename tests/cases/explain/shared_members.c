// Blocks go by their struct and the line that allocates them. Likely races come first, and each access has its locks.
// check: threads => where [(it["name"], it["likelihood"]) for it in shared[:2]] == [("struct queue.length", "likely"), ("struct job.next", "possible")]
// check: threads => where [[at["line"] for at in it["allocated"]] for it in shared[:2]] == [[@queue], [@job]]
// check: threads => where {shared[1]["usual_lock"], shared[1]["other_lock"]} == {"struct queue.lock", "done_lock"}
// check: threads --variable length => where len(shared) == 1 and [at["line"] for at in shared[0]["without_usual_lock"]] == [@peek]
// check: threads --variable queue->length => where [(it["line"], it["writes"], it["threads"], it["locks"]) for it in shared[0]["accesses"]][-1] == (@peek, False, ["main"], [])
// check: threads --variable queue.length => where (@take, True, ["work"], ["struct queue.lock"]) in [(it["line"], it["writes"], it["threads"], it["locks"]) for it in shared[0]["accesses"]]
// check: threads --variable queue => where sorted(it["name"] for it in shared) == ["queue", "struct queue.head", "struct queue.length"]
#include "case.h"
struct job { struct job *next; };
struct queue { pthread_mutex_t lock; struct job *head; int length; };
static struct queue *queue;
static struct job *done;
static pthread_mutex_t done_lock;
static void *allocate(size_t size) { return calloc(1, size); }
static void *work(void *unused) {
  pthread_mutex_lock(&queue->lock);
  struct job *job = queue->head;
  if (job) queue->head = job->next;
  queue->length--; // @take
  pthread_mutex_unlock(&queue->lock);
  pthread_mutex_lock(&done_lock);
  if (job) job->next = done, done = job;
  pthread_mutex_unlock(&done_lock);
  return 0;
}
int main(void) {
  pthread_t t;
  queue = allocate(sizeof *queue); // @queue
  for (int i = 0; i < 2; i++) {
    pthread_create(&t, 0, work, 0);
    struct job *job = allocate(sizeof *job); // @job
    pthread_mutex_lock(&queue->lock);
    job->next = queue->head;
    queue->head = job;
    queue->length++;
    pthread_mutex_unlock(&queue->lock);
  }
  observe(queue->length); // @peek
}
