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
int pthread_key_create(unsigned*, void (*)(void*));
int pthread_setspecific(unsigned, const void*);
void* pthread_getspecific(unsigned);
int pthread_mutex_init(pthread_mutex_t*, const void*);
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
void* malloc(unsigned long);
void* realloc(void*, unsigned long);
void free(void*);
void* memcpy(void*, const void*, unsigned long);
void* memmove(void*, const void*, unsigned long);
void* memset(void*, int, unsigned long);
void exit(int) __attribute__((noreturn));
long syscall(long, ...);
int ftruncate(int, long);
enum { EPOLLIN = 1, EPOLL_CTL_ADD = 1 };
struct __attribute__((packed)) epoll_event {
  unsigned events;
  unsigned long data;
};
int epoll_create1(int);
int epoll_ctl(int, int, int, struct epoll_event*);
int epoll_wait(int, struct epoll_event*, int, int);
struct tm {
  int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
  long tm_gmtoff;
  const char* tm_zone;
};
struct tm* gmtime(const long*);
char* strtok(char*, const char*);
int rand(void);
char* getenv(const char*);
int unsetenv(const char*);

/* Only the explorer has these: four registers at a fixed address, and a library with no source. */
#define DEVICE ((volatile int*)0x100000)
int* library_counter(void);          /* returns the same address each time */
void library_wait(pthread_mutex_t*); /* unlocks the mutex, and locks it again */
void library_join(pthread_t*);

/* Clang's builtins, for gcc. A false assumption traps, so that the explorer sees it. */
#ifndef __clang__
#define __builtin_assume(holds) ((holds) ? (void)0 : __builtin_trap())
#define __builtin_bit_cast(type, value) \
  ((union {                             \
     __typeof__(value) from;            \
     type to;                           \
   }){value}                            \
       .to)
#endif

#include "../../cases/observe.h"
