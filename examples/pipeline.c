/* Three stages pass numbers along channels, and report their progress to an auditor.
 * With -DBUG the middle stage forgets to pass the end mark on, and the last waits for ever. */
#include <assert.h>
#include <stdio.h>

#include "weft.h"

enum { COUNT = 2, END = -1 };

weft_channel raw = WEFT_CHANNEL_INITIALIZER, scaled = WEFT_CHANNEL_INITIALIZER;
int total, handled, audits, lag;

static void account(void) { handled++; }

int main(void) {
  cobegin
    cobranch {
      for (int value = 1; value <= COUNT; value++) {
        weft_send(&raw, value);
        account();
      }
      weft_send(&raw, END);
    }
    cobranch {
      for (int value; (value = weft_receive(&raw)) != END;) {
        weft_send(&scaled, value * 10);
        account();
      }
#ifndef BUG
      weft_send(&scaled, END);
#endif
    }
    cobranch {
      for (int value; (value = weft_receive(&scaled)) != END;) total += value;
    }
    cobranch {
      lag = 2 * COUNT - handled;
      audits++;
    }
  coend
  assert(total == 30);
  printf("total %d, lag %d after %d audit\n", total, lag, audits);
  return 0;
}
