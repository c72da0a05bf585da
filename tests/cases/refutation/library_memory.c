// What a library or a device owns may change although no model says so.
// check: why --from @error --to @get_error => possible
// check: why --from @handed_out --to @get_handed_out => possible
// check: why --from @device --to @get_device => possible
#include "case.h"
#include <errno.h>
int *lib_counter(void);
void lib_tick(void);
int a, b, c;
int main(void) {
  errno = 0;
  free(malloc(1));
  if (errno != 0)
    a = 1; // @error
  observe(a); // @get_error
  int *counter = lib_counter(), *status = (int *)0x4000;
  *counter = *status = 0;
  if (*counter == 0)
    b = 1; // @handed_out
  if (*status == 0)
    c = 1; // @device
  lib_tick();
  if (*counter != 0) observe(b); // @get_handed_out
  if (*status != 0) observe(c); // @get_device
}
