// Each sign of an interrupt handler is reported, for the handler and not for what it calls.
// check: slice --asserts => where [it["line"] for it in assumptions if "--interrupt" in it["message"]] == [@section, @listed, @shares, @named]
// check: slice --asserts => lacks @count
// check: slice --asserts --interrupt on_* => has @count
#include "case.h"
volatile int ticks;
int plain;
static void count(void) {
  ticks++; // @count
}
__attribute__((section(".fast"))) void first(void) { plain = 1; } // @section
static void second(void) { plain = 2; } // @listed
__attribute__((used)) static void (*const table[])(void) = {second};
void on_tick(void) { count(); } // @shares
void SysTick_Handler(void) { plain = 3; } // @named
void helper(void) { plain = 4; }
int main(void) { assert(ticks == 0); }
