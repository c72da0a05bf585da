/* Stands in for cases/case.h in generated programs. Without system headers, each compiles in a
   fraction of the time. */
typedef unsigned long pthread_t;
typedef union {
  char bytes[40];
  long alignment;
} pthread_mutex_t, pthread_cond_t, pthread_barrier_t, sem_t;
typedef struct {
  long words[25];
} jmp_buf[1];
#define PTHREAD_MUTEX_INITIALIZER {{0}}
int pthread_create(pthread_t*, const void*, void* (*)(void*), void*);
int pthread_join(pthread_t, void**);
void pthread_exit(void*) __attribute__((noreturn));
int pthread_once(int*, void (*)(void));
int pthread_mutex_lock(pthread_mutex_t*);
int pthread_mutex_trylock(pthread_mutex_t*);
int pthread_mutex_unlock(pthread_mutex_t*);
int pthread_cond_wait(pthread_cond_t*, pthread_mutex_t*);
int pthread_cond_signal(pthread_cond_t*);
int pthread_cond_broadcast(pthread_cond_t*);
int pthread_barrier_init(pthread_barrier_t*, const void*, unsigned);
int pthread_barrier_wait(pthread_barrier_t*);
int sem_init(sem_t*, int, unsigned);
int sem_wait(sem_t*);
int sem_post(sem_t*);
int pipe(int*);
long read(int, void*, unsigned long);
long write(int, const void*, unsigned long);
int _setjmp(jmp_buf) __attribute__((returns_twice));
void longjmp(jmp_buf, int) __attribute__((noreturn));
void* calloc(unsigned long, unsigned long);
void exit(int) __attribute__((noreturn));

#include "../../cases/observe.h"
