// The weighing scale of Figure 10.8: the keyboard reaches the weight only through the calibration.
// check: chop --from p_cd --to @print:u_kg => has @weigh @up @down @key; lacks @raw
// check: chop --from kal_kg --to @print:u_kg => has @initial @weigh @up @down @print; lacks @key @raw
// check: chop --from p_cd --to @print:u_kg --barrier @up --barrier @down => lacks @weigh @key @print @up @down
#include "case.h"
volatile int p_ab[2], p_cd[2];
int main(void) {
  char e_puf[8];
  int u, idx;
  float u_kg = 0;
  float kal_kg = 1.0; // @initial
  while (1) {
    if ((p_ab[0] & 0x10) == 0) {
      u = ((p_ab[0] & 0x0f) << 8) + p_ab[1]; // @raw
      u_kg = u * kal_kg; // @weigh
    }
    if ((p_cd[0] & 0x01) != 0) {
      for (idx = 0; idx < 7; idx++) {
        e_puf[idx] = p_cd[1]; // @key
        if ((p_cd[0] & 0x10) != 0) {
          if (e_puf[idx] == '+')
            kal_kg *= 1.01; // @up
          else if (e_puf[idx] == '-')
            kal_kg *= 0.99; // @down
        }
      }
      e_puf[idx] = 0;
    }
    printf("%7.7s %6.2f kg", e_puf, u_kg); // @print
  }
}
