#ifdef __clang__
#define TRACE(value)
#else
#include "for_gcc.h"
#endif

static inline int scaled(int value) {
#if __GNUC__ >= 5
  value *= scale;
#endif
  return value;
}
