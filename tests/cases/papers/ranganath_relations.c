// A loop that may not end decides only what is sensitive to termination, and inside a control sink
// only that relation sees the tests.
// check: controls --at @after --control-dependence classic => lacks @loop
// check: controls --at @after --control-dependence nticd => lacks @loop
// check: controls --at @after --control-dependence ntscd => has @loop
// check: controls --at @after --control-dependence nticd => has @sink
// check: controls --at @after --control-dependence classic => lacks @sink
// check: controls --at @inside --control-dependence ntscd => has @event
#include "case.h"
int main(void) {
  if (input()) // @sink
    for (;;)
      if (input()) // @event
        observe(1); // @inside
  while (input()) {} // @loop
  observe(2); // @after
}
